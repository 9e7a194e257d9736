"""From delimited text to a grid: `decoding`, then `dialect`, then `splitting`, with `quoting` for the hard lines."""
