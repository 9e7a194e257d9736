"""Least-squares regression, and the exact distributions of statistics of its residuals."""
