"""The serial-correlation papers: each names its roots for the engine, and tests a series."""
