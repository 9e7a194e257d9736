"""What every kind of workbook must tell about itself."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from sigtables.data.number_formats import is_number


@dataclass
class Tab:
    """One sheet. Rows and columns count from 0."""

    rows: Sequence[Sequence[object]] = ()  # the stored values; None or "" where there is none
    formats: dict[tuple[int, int], str] = field(default_factory=dict)  # of numbers, where not General
    has_formats: bool = True  # False if they cannot be known
    uncalculated: set[tuple[int, int]] = field(default_factory=set)
    hidden_rows: list[int] = field(default_factory=list)
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)  # top, left, bottom, right


class Book(ABC):
    titles: list[str]  # of the sheets that have cells, in order
    visible: list[str]
    charts: int = 0  # tabs that have none

    @abstractmethod
    def values(self, title: str) -> Iterable[Iterable[object]]: ...

    @abstractmethod
    def read(self, title: str) -> Tab: ...

    def holds_numbers(self, title: str) -> bool:
        return any(value is not None and is_number(str(value).strip()) for row in self.values(title) for value in row)
