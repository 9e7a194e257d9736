"""The tests on data: a module for each, and what they share."""
