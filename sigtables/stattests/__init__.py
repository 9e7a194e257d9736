"""Tests on data, one module for each. docs/adding-a-test.md is the recipe for another.

A test calls `preparation.prepare`, computes its statistic, and returns a subclass of `result.Result`, which declares
its keys, report, conclusion and plot.
"""
