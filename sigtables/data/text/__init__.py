"""Converts delimited text to a grid, by `decoding`, `dialect`, `cell_count` and `splitting`, in that order."""
