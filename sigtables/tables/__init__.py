"""The Table value, the schema that declares each table, and a builder for each family of tables."""
