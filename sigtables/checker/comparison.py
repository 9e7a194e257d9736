"""Compares a written value with the exact one, at the places that it is written with."""

from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from typing import NamedTuple

from sigtables.checker.entries import Entry
from sigtables.core.arguments import MAX_DIGITS
from sigtables.core.pickling import pickled_by_public_name
from sigtables.formats.markup import NUMBER

_WIDE = Context(prec=2 * MAX_DIGITS, Emin=MIN_EMIN, Emax=MAX_EMAX, traps=[])


class _Fields(NamedTuple):
    table: str
    cell: str
    column: str
    printed: str
    computed: str
    status: str


@pickled_by_public_name
class Cell(_Fields):
    """A checked value. `status` is 'match', 'known' (a recorded correction) or 'differs'.

    It unpacks to its six fields. `place`, its line or its workbook's cell, is an attribute beside them.
    """

    place: str = ""


def units_apart(printed: str, computed: str) -> Decimal | None:
    """Printed less computed, in the last place printed; None unless both are numbers."""
    if not NUMBER.fullmatch(computed) or printed.startswith("<"):
        return None
    difference = _WIDE.subtract(Decimal(printed), Decimal(computed))
    return _WIDE.scaleb(difference, -int(Decimal(printed).as_tuple().exponent))


def agrees(entry: Entry, computed: str, tolerance: int) -> bool:
    if entry.places is None:
        return entry.printed.lower() == computed
    if computed.startswith("<"):  # a bound confirms only a value that rounds to 0 with it
        return not Decimal(entry.printed) and Decimal(computed[1:]).adjusted() < -entry.places
    units = units_apart(entry.printed, computed)
    return units is not None and units.copy_abs() <= tolerance


def _is_corrected(entry: Entry, computed: str) -> bool:
    """Whether the recorded correction is right, is for this printed value, and is still needed."""
    units = units_apart(entry.printed, computed)
    return bool(units) and computed == entry.correction and f"{units:f}" == entry.units_off


def judge(table: str, entry: Entry, computed: str, tolerance: int, strict: bool) -> Cell:
    if entry.correction and not strict:
        status = "known" if _is_corrected(entry, computed) else "differs"
    else:
        status = "match" if agrees(entry, computed, tolerance) else "differs"
    cell = Cell(table, entry.label, entry.column, entry.printed, computed, status)
    cell.place = entry.place
    return cell
