"""Marks the notes that a report can leave out."""


class Routine(str):
    """A note on something ordinary, such as a skipped title. A report's summary of the data replaces it."""
