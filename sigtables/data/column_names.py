"""Compares the names that a user typed with the headings of columns."""

import unicodedata
from collections.abc import Iterable, Sequence


def fold(name: str) -> str:
    """Normalise the case, white space and Unicode form of a name."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def match_columns(typed: Iterable[str], headings: Sequence[str]) -> list[int] | None:
    """Return the indices of the columns that were typed, or None if a name is not among `headings`.

    Each of `typed` is a name, a number from 1, a list such as A,B, or a range such as A:B, which gives its ends.
    """
    indices = {fold(heading): index for index, heading in enumerate(headings) if heading}

    def match(name: str) -> list[int]:
        if fold(name) in indices:
            return [indices[fold(name)]]
        if name.strip().isdecimal() and len(name) < 10:
            return [int(name) - 1]
        for separator in ",:":
            if separator in name:
                return [index for part in name.split(separator) for index in match(part)]
        raise KeyError(name)

    try:
        return [index for name in typed for index in match(name)]
    except KeyError:
        return None
