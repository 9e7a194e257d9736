"""The index page of the tables that are shipped in tables_out/."""
