"""Doubts: the notes that say why a test may not fit the data."""

from collections.abc import Iterable
from typing import Self


class Doubt(str):
    """A note that puts the result in doubt. It goes wherever other notes go, and its text gives the remedy.

    `reason` is a short clause for the conclusion, which completes "this result is in doubt, as …".
    """

    reason: str

    def __new__(cls, note: str, reason: str) -> Self:
        self = super().__new__(cls, note)
        self.reason = reason
        return self


def doubts_among(notes: Iterable[str]) -> list[Doubt]:
    return [note for note in notes if isinstance(note, Doubt)]
