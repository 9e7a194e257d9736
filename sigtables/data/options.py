"""The options that override what is detected about a file."""

from dataclasses import dataclass

from sigtables.core.arguments import as_int, as_list
from sigtables.core.errors import SigtablesError

DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": " "}
DECIMALS = {"point": ".", "comma": ","}


@dataclass(frozen=True)
class ReadOptions:
    """None means that the setting is detected. A delimiter or decimal mark given by name is stored as a character."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    header: bool | None = None
    skip: int | None = None
    missing: tuple[str, ...] = ()  # further codes for a missing value; "none" says that a suspected one is data
    transpose: bool = False

    def __post_init__(self) -> None:
        if self.delimiter is not None:
            delimiter = DELIMITERS.get(self.delimiter.lower(), self.delimiter)
            if len(delimiter) != 1 or delimiter.isalnum() or delimiter in '"\r\n':
                raise SigtablesError(
                    f"--delimiter {self.delimiter!r} cannot separate columns; "
                    "give comma, semicolon, tab, space or a character such as |"
                )
            object.__setattr__(self, "delimiter", delimiter)
        if self.decimal is not None:
            decimal = DECIMALS.get(self.decimal.lower(), self.decimal)
            if decimal not in DECIMALS.values():
                raise SigtablesError(f"--decimal {self.decimal!r} is not a decimal mark; give point or comma")
            object.__setattr__(self, "decimal", decimal)
        if self.skip is not None:
            as_int(self.skip, "--skip", 0)
        object.__setattr__(self, "missing", tuple(str(code).strip() for code in as_list(self.missing)))
