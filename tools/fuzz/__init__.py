"""A seeded fuzzer of the parsers of files, grids and numbers: `python -m tools.fuzz [COUNT [FIRST]]`.

Case n depends only on n. It passes if it ends in an answer or a SigtablesError, within the caps on time and memory.
"""
