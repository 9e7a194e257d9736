"""When two names of a column are the same."""

import unicodedata


def fold(name: str) -> str:
    """A name without its case, padding and choice of Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())
