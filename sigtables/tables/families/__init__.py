"""One module for each family of tables. The registry imports them all and reads each one's `SCHEMAS`."""
