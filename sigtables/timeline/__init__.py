"""Assigns a time to each row, by the same rules for every test, on the command line and in Python."""
