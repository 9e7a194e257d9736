"""A column of a table, and the columns that several families share. A family declares any others itself."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto
from fractions import Fraction
from typing import Any

from sigtables.core.arguments import as_choice, as_fraction


class Holds(Enum):
    NUMBER = auto()
    COUNT = auto()  # a whole number above 0
    PROBABILITY = auto()  # at an observed value, it has significant digits and not decimal places
    FLAG = auto()  # true or false
    WORD = auto()  # compared as it is spelt, and a heading by itself
    LIST = auto()  # numbers with spaces between: text, even when there is only one


@dataclass(frozen=True)
class Column:
    name: str  # in CSV and JSON
    markup: str = ""  # its heading in a book, if that is not its name
    holds: Holds = Holds.NUMBER
    default: str = ""  # what a table without this column would have in it
    keyword: str = ""  # of the table function, if that is not its name
    switch: str = ""  # for a flag, the option of the command that turns it from its default
    axis_label: str = ""  # in a picture, if that is not its heading

    @property
    def heading(self) -> str:
        return self.markup or self.name.replace("_", " ")

    def argument(self, text: str) -> Any:
        """A cell, as the table function takes it."""
        if self.holds is Holds.LIST:
            return text.replace(",", " ").split()
        if self.holds is Holds.FLAG:
            return as_choice(text.lower(), self.name, ("true", "false")) == "true"
        return text

    def number(self, row: Mapping[str, str]) -> Fraction:
        """Its cell in a row, exactly."""
        return as_fraction(row[self.name], self.name)

    def whole(self, row: Mapping[str, str]) -> int:
        return int(self.number(row))

    def admits(self, text: str) -> bool:
        """Whether a cell holds a value of this column's sort. Only counts and flags can tell."""
        if self.holds is Holds.COUNT:
            return re.fullmatch(r"\+?0*[1-9][0-9]*(\.0*)?(e\+?[0-9]+)?", text.lower()) is not None
        if self.holds is Holds.FLAG:
            return text.lower() in ("true", "false")
        return bool(text)


SIZE = Column("N", "$N$", Holds.COUNT)
K = Column("k", "$k$")
ALPHA = Column("alpha", "$α$")
LAG = Column("lag", holds=Holds.COUNT, default="1")
RHO = Column("rho", "$ρ$", default="0")
METHOD = Column("method", holds=Holds.WORD, default="exact")
TAIL = Column("P", "$P$", Holds.PROBABILITY)
COEFFICIENT = Column("r", "$r$")
MEAN = Column("mean")
VARIANCE = Column("variance")
SKEWNESS = Column("skewness")
KURTOSIS = Column("excess_kurtosis")
CHI2 = Column("chi2", "$χ_p²$")
TAIL_1941 = Column("P_1941", "$P$, 1941", Holds.PROBABILITY)

# For tables that have no schema, such as the report of a test.
SHARED_HEADINGS = {column.name: column.heading for column in (SIZE, ALPHA, RHO, TAIL, COEFFICIENT, CHI2, TAIL_1941)}
