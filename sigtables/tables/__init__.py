"""The Table value, and a builder for each family of tables."""
