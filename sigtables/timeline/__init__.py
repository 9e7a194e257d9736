"""When each row was observed: one notion of time for every test, in the shell and in Python."""
