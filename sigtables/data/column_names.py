"""Normalises column names for comparison."""

import unicodedata


def fold(name: str) -> str:
    """Normalise the case, white space and Unicode form of a name."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())
