"""From delimited text to a grid: `decoding`, `dialect`, `counting` and `splitting`, with `quoting` for hard lines."""
