"""Exact significance points and p-values for serial-correlation and randomness tests."""

__version__ = "1.0.0"
