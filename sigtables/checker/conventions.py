"""When most of a table differs, finds the other convention under which it agrees."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from itertools import product
from statistics import median

from sigtables.checker.comparison import agrees
from sigtables.checker.entries import Entry, meaning
from sigtables.checker.exact_values import Answer, answers
from sigtables.checker.parsing.column_names import bounds_of, command_of
from sigtables.core.arguments import MAX_DIGITS, format_number
from sigtables.core.rounding import format_fixed
from sigtables.formats.markup import NUMBER
from sigtables.ratio.adaptive_precision import Effort
from sigtables.tables.columns import Holds

USUAL_LEVELS = ("0.1", "0.05", "0.025", "0.01", "0.005", "0.001")
# Every convention is tried on so many values, and only the best on all.
SAMPLE = 12
# A value that is to be rescaled is computed to so many more places, so that rounding it again seldom matters.
GUARD = 6
# An old table is often a few units off under its own convention. One that shrinks the error so many times is named.
CLOSER = 10


def _number(entry: Entry, name: str) -> Fraction | None:
    value = meaning(entry.arguments.get(name, ""))
    return None if isinstance(value, str) else value


def _with(entry: Entry, name: str, value: Fraction | str) -> Entry:
    text = value if isinstance(value, str) else format_number(value)
    return replace(entry, arguments={**entry.arguments, name: text})


@dataclass(frozen=True)
class Convention:
    """What is written as `entry` is ours at `restate(entry)`, changed by `rescale`."""

    words: str  # complete 'all 12 agree …'
    restate: Callable[[Entry], Entry] = lambda entry: entry
    rescale: Callable[[Entry, Fraction], Fraction] | None = None

    def after(self, first: "Convention") -> "Convention":
        words = f"{first.words} and {self.words}"
        return Convention(words, lambda entry: self.restate(first.restate(entry)), self.rescale)


def _argument(words: str, name: str, change: Callable[[Fraction], Fraction]) -> Convention:
    def restate(entry: Entry) -> Entry:
        value = _number(entry, name)
        return entry if value is None else _with(entry, name, change(value))

    return Convention(words, restate)


def _at_level(level: str) -> Convention:
    return _argument(f"at the level {level}", "alpha", lambda _: Fraction(level))


def _other_bound(entry: Entry) -> Entry:
    lower, upper = bounds_of(entry.schema) or (None, None)
    return replace(entry, declared=(upper if entry.declared == lower else lower) or entry.declared)


def _ratio_over_d(entry: Entry) -> Fraction:
    """δ²/s² = Nd/(N − 1)."""
    N = _number(entry, "N")
    return N / (N - 1) if N and N > 1 else Fraction(1)


def _observed_d(entry: Entry) -> Entry:
    d = _number(entry, "ratio")
    return entry if d is None else _with(entry, "ratio", d * _ratio_over_d(entry))


def _level_conventions(wanted: Sequence[Entry]) -> Iterator[Convention]:
    levels = {_number(entry, "alpha") for entry in wanted} - {None}
    if len(levels) == 1:
        yield from (_at_level(level) for level in USUAL_LEVELS if Fraction(level) not in levels)
    if levels:
        yield _argument("at half the level, as in a two-sided test", "alpha", lambda alpha: alpha / 2)
        yield _argument("at twice the level", "alpha", lambda alpha: 2 * alpha)
        yield _argument("in the other tail, at the level 1 - alpha", "alpha", lambda alpha: 1 - alpha)


def _scale_conventions(first: Entry) -> Iterator[Convention]:
    schema, command = first.schema, command_of(first.schema)
    if first.is_significant:
        yield Convention("in the other tail, as 1 - P", rescale=lambda _, P: 1 - P)
        yield Convention("as two-sided probabilities, 2P", rescale=lambda _, P: 2 * P)
        if command == "von-neumann":
            yield Convention("on the scale of d, which is the ratio times (N - 1)/N", _observed_d)
    elif command == "dw" and "alpha" in first.arguments:
        yield Convention("in the other tail, as 4 - dU and 4 - dL", _other_bound, lambda _, d: 4 - d)
        yield Convention("in the other tail, as 4 - dL and 4 - dU", rescale=lambda _, d: 4 - d)
        yield Convention("with the two bounds exchanged", _other_bound)
        yield Convention("on the scale of von Neumann's ratio, Nd/(N - 1)", rescale=lambda e, d: d * _ratio_over_d(e))
        if any(column.name == "intercept" for column in schema.options):
            yield Convention('with --as "dw --no-intercept"', lambda entry: _with(entry, "intercept", "false"))
    elif command == "von-neumann":
        words = "on the scale of d, which is the ratio times (N - 1)/N"
        yield Convention(words, rescale=lambda entry, ratio: ratio / _ratio_over_d(entry))
    elif first.column.lower() == "r":
        yield Convention(f"on the scale of d, as 2(1 - {first.column})", rescale=lambda _, r: 2 * (1 - r))


def _conventions(wanted: Sequence[Entry]) -> list[Convention]:
    """The simplest come first, and win a tie."""
    levels, scales = list(_level_conventions(wanted)), list(_scale_conventions(wanted[0]))
    counting = []
    if wanted[0].as_written:
        counting.append(_argument("without --k-counts-constant", "k", lambda k: k + 1))
    elif "k" in wanted[0].arguments:
        counting.append(_argument("with --k-counts-constant", "k", lambda k: k - 1))
    both = [second.after(first) for first, second in product(counting, levels + scales)]
    if not counting:
        both = [second.after(first) for first, second in product(levels, scales)]
    return counting + levels + scales + both


def _under(convention: Convention, wanted: Sequence[Entry], effort: Effort) -> list[Answer]:
    """What each entry would be."""
    restated = [convention.restate(entry) for entry in wanted]
    if convention.rescale is None:
        return answers(restated, effort)
    places = [min(max(entry.places or 0, 0), MAX_DIGITS - GUARD) for entry in wanted]
    finer = [replace(entry, printed="0." + "1" * (own + GUARD)) for entry, own in zip(restated, places, strict=True)]
    return [
        format_fixed(convention.rescale(entry, Fraction(text)), own)
        if _is_number(text) and isinstance(text, str)
        else text
        for entry, own, text in zip(wanted, places, answers(finer, effort), strict=True)
    ]


def _is_number(answer: Answer) -> bool:
    return isinstance(answer, str) and NUMBER.fullmatch(answer) is not None


@dataclass(frozen=True)
class _Fit:
    agreeing: int
    error: float  # the median

    @classmethod
    def of(cls, wanted: Sequence[Entry], found: Sequence[Answer], tolerance: int) -> "_Fit":
        pairs = [(entry, str(text)) for entry, text in zip(wanted, found, strict=True) if _is_number(text)]
        errors = [abs(float(Decimal(entry.printed)) - float(text)) for entry, text in pairs]
        errors += [float("inf")] * (len(wanted) - len(pairs))
        return cls(sum(agrees(entry, text, tolerance) for entry, text in pairs), median(errors))


def explanation(wanted: Sequence[Entry], found: Sequence[Answer], tolerance: int, effort: Effort) -> str:
    """Such as 'all 12 agree with --k-counts-constant'. Empty unless most values differ, and a convention helps."""
    numbers = [
        i for i, entry in enumerate(wanted) if entry.declared.holds is not Holds.WORD and entry.places is not None
    ]
    wanted, found = [wanted[i] for i in numbers], [found[i] for i in numbers]
    if not wanted or 2 * (ours := _Fit.of(wanted, found, tolerance)).agreeing >= len(wanted):
        return ""
    # An odd step takes both bounds of the pairs.
    sample = wanted[:: len(wanted) // SAMPLE // 2 * 2 + 1]
    best, best_merit = None, (0, -float("inf"))
    for convention in _conventions(wanted):
        fit = _Fit.of(sample, _under(convention, sample, effort), tolerance)
        merit = (fit.agreeing if 2 * fit.agreeing > len(sample) else 0, -fit.error)
        if merit > best_merit:
            best, best_merit = convention, merit
        if fit.agreeing == len(sample):
            break
    if best is None or not (best_merit[0] or -best_merit[1] * 2 < ours.error):
        return ""
    fit = _Fit.of(wanted, _under(best, wanted, effort), tolerance)
    if fit.agreeing == len(wanted):
        return f"all {len(wanted)} agree {best.words}"
    if 2 * fit.agreeing > len(wanted):
        return f"{fit.agreeing} of {len(wanted)} agree {best.words}"
    if CLOSER * fit.error < ours.error < float("inf"):
        return (
            f"the values come closer {best.words}: the median difference falls from {ours.error:.2g} to {fit.error:.2g}"
        )
    return ""
