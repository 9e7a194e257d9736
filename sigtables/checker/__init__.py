"""`sigtables check`: compares the values in a table with exact ones."""
