"""Arguments as exact numbers: a decimal never passes through a double."""

import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any, SupportsFloat, TypeVar

from sigtables.errors import SigtablesError

Number = str | SupportsFloat
Word = TypeVar("Word", bound=str)

MAX_DIGITS = 100
MAX_LENGTH = 1000  # characters in a number, and the size of its exponent

_DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE](?P<exponent>[+-]?[0-9]+))?"
_NUMBER = re.compile(rf"(?P<complement>1-)?(?P<body>[+-]?(?:[0-9]+/0*[1-9][0-9]*|{_DECIMAL}))\s*(?P<percent>%)?")


def exact(value: Number, name: str) -> Fraction:
    """Read 0.05, '.05', '5%', '12/5' or '1-1e-300'. A float means the decimal that it prints as."""
    if isinstance(value, Fraction):
        return value
    if type(value) is int:
        return Fraction(value)
    text = str(value).strip().replace("−", "-")
    match = _NUMBER.fullmatch(text)
    if match is None:
        raise SigtablesError(f"{name} {text[:40]!r} is not a finite number; write it like 12, 0.05, 5% or 12/5")
    if len(text) > MAX_LENGTH or abs(int(match["exponent"] or 0)) > MAX_LENGTH:
        raise SigtablesError(f"{name} {text[:40]} is past the limit of {MAX_LENGTH:,} for digits and for the exponent")
    body = match["body"]
    number = Fraction(body) if "/" in body else Fraction(*Decimal(body).as_integer_ratio())
    number = number / 100 if match["percent"] else number
    return 1 - number if match["complement"] else number


def whole(value: Number, name: str, least: int, most: int | None = None) -> int:
    """Read a whole number between least and most."""
    number = value if type(value) is int else exact(value, name)
    if number.denominator != 1:
        raise SigtablesError(f"{name} must be a whole number, not {written(number)}")
    if number < least:
        raise SigtablesError(f"{name} = {number} is too small; it must be at least {least}")
    if most is not None and number > most:
        raise SigtablesError(f"{name} = {int(number):,} is past the limit of {most:,}")
    return int(number)


def level(value: Number) -> Fraction:
    """Read a significance level."""
    alpha = exact(value, "alpha")
    if not 0 < alpha < 1:
        raise SigtablesError(f"alpha = {written(alpha)} is not strictly between 0 and 1; write 0.05 or 5%")
    return alpha


def choice(value: Word, name: str, allowed: Iterable[str]) -> Word:
    """Check that a word is one of those allowed."""
    if value not in allowed:
        raise SigtablesError(f"unknown {name} {value!r}; choose from {', '.join(allowed)}")
    return value


def several(values: Any) -> list[Any]:
    """One value or any collection of them, as a list."""
    many = isinstance(values, Iterable) and not isinstance(values, str) and getattr(values, "ndim", 1) != 0
    return list(values) if many else [values]


def written(number: Fraction | int) -> str:
    """The shortest exact spelling: a decimal where one exists, otherwise a fraction."""
    if number.denominator == 1:
        return str(number.numerator)
    places = number.denominator.bit_length()
    scaled, remainder = divmod(number.numerator * 10**places, number.denominator)
    if remainder:
        return str(number)
    digits = str(scaled).rstrip("0")
    return str(Decimal(f"{digits}e{len(str(scaled)) - len(digits) - places}")).lower()


def written_size(*numbers: Any) -> int:
    """About how many decimal digits it takes to write these fractions."""
    return sum(max(number.numerator.bit_length(), number.denominator.bit_length()) for number in numbers) // 3
