"""A module for each family of tables. The registry finds them here, and takes the `SCHEMAS` of each."""
