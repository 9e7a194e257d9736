"""The Table class, the schema that declares each table, and the functions that build the tables."""
