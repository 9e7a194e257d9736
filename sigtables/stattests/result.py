"""The base class of every test's result: the attributes that they share, and what each test must declare."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, NoReturn

from sigtables.compat import old_results
from sigtables.core.arguments import as_fraction
from sigtables.core.errors import SigtablesError
from sigtables.core.rounding import Real, UnsettledError, compare, to_float, to_log
from sigtables.plots.result_panels import Panel, figure_of
from sigtables.reports.number_format import NumberFormat, p_equals
from sigtables.reports.records import Record, flattened, key_of, public_fields, record_of
from sigtables.reports.report import Line, Report

if TYPE_CHECKING:
    from matplotlib.figure import Figure

GREATEST_LIKELY_ALPHA = 0.5  # a greater alpha was probably meant as a confidence level
PICKLED_DIGITS = 30  # of a p-value that could be computed to any precision: far more than a report shows
SHARED_KEYS = ("test", "N", "statistic", "pvalue", "log10_p", "alternative", "alpha", "method")
NOT_IN_CSV = ("notes",)

EVIDENCE = "there is evidence"
NO_EVIDENCE = "there is no significant evidence"
BORDERLINE = "the evidence is borderline"  # the error of the p-value leaves open on which side of alpha it lies


def log10_of(probability: Real) -> float:
    return to_log(probability) / math.log(10)


def private(**options: Any) -> Any:
    """A field that only reports and plots use. It must hold plain values or a Real, as it is pickled."""
    return field(repr=False, compare=False, **options)


class PlainPickle:
    """Makes a result, or a part of one, pickle as plain values, and opens the pickles of earlier releases."""

    def __getstate__(self) -> tuple[dict[str, Any]]:
        return ({name: value(PICKLED_DIGITS) if callable(value) else value for name, value in vars(self).items()},)

    def __setstate__(self, state: tuple[dict[str, Any]] | dict[str, Any]) -> None:
        vars(self).update(state[0] if isinstance(state, tuple) else old_results.upgrade(state))


@dataclass(frozen=True, kw_only=True)
class Result(PlainPickle, ABC):
    """A statistic and its p-value. Each test adds its own fields."""

    test: str
    N: int
    statistic: float
    pvalue: float = field(init=False)  # may underflow to 0
    log10_p: float = field(init=False)  # never underflows
    alternative: str
    alpha: float
    method: str
    notes: tuple[str, ...] = ()
    _probability: Real = field(repr=False, compare=False)  # the p-value with its error, for correct digits
    _doubts: tuple[str, ...] = private(default=())
    _summary: str = private(default="")  # what was read from a file
    _time: str = private(default="")  # where the time came from, and its step
    _subject: str = private(default="y")  # the series and its regressors, by name

    # What each test declares: these, and the three abstract methods.
    _title: ClassVar[str]
    _keys: ClassVar[tuple[str, ...]]  # the attributes that JSON and CSV hold. Their order is a promise: add at the end
    _optional_parts: ClassVar[Mapping[str, type]] = {}  # objects whose columns the CSV has even when they are None

    @abstractmethod
    def _lines(self, numbers: NumberFormat) -> Iterator[Line]:
        """The lines of the report, after those that describe the data."""

    @abstractmethod
    def _finding(self, numbers: NumberFormat) -> str:
        """The conclusion, without a full stop. It may be all that is read, so it must not mislead by itself."""

    @abstractmethod
    def _panels(self) -> Sequence[Panel]:
        """The panels of the plot, from left to right."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "pvalue", to_float(self._probability))
        object.__setattr__(self, "log10_p", log10_of(self._probability))
        if self.alpha > GREATEST_LIKELY_ALPHA:
            self._add_notes(
                f"alpha is a significance level, not a confidence level: {100 * self.alpha:.10g}% was given, "
                f"and {100 - 100 * self.alpha:.10g}% was probably meant."
            )

    def _add_notes(self, *notes: str) -> None:
        object.__setattr__(self, "notes", (*self.notes, *notes))

    def _pvalue_text(self, numbers: NumberFormat) -> str:
        return numbers.probability(self._probability)

    def _p_equals(self, numbers: NumberFormat) -> str:
        return p_equals(self._pvalue_text(numbers))

    def _evidence(self, probability: Real) -> str:
        try:
            return EVIDENCE if compare(probability, as_fraction(self.alpha, "alpha")) <= 0 else NO_EVIDENCE
        except UnsettledError:
            return BORDERLINE

    def _with_doubts(self, finding: str) -> str:
        doubts = f"; but this result is in doubt, as {' and '.join(self._doubts)}" if self._doubts else ""
        return f"{finding}{doubts}."

    def _record(self) -> Record:
        return record_of(self, self._keys)

    def _csv_rows(self) -> list[Record]:
        record = {key: value for key, value in self._record().items() if key not in NOT_IN_CSV}
        for name, part in self._optional_parts.items():
            record[name] = record[name] or dict.fromkeys(map(key_of, public_fields(part)))
        return [flattened(record)]

    def _report(self, numbers: NumberFormat) -> Report:
        about_data = [("data", self._summary), ("N", str(self.N)), ("time", self._time)]
        return Report(
            title=self._title,
            subject=self._subject,
            lines=[*(line for line in about_data if line[1]), *self._lines(numbers)],
            notes=list(dict.fromkeys(self.notes)),
            conclusion=self._with_doubts(self._finding(numbers)),
            json=self._record(),
            csv=self._csv_rows(),
        )

    def _figure(self) -> "Figure":
        return figure_of(f"{self._title}, N = {self.N:,}", self._panels())

    def _comparison(self, results: Sequence["Result"]) -> Any:
        """An object with `_report` and `_figure` that shows several results of this test together."""
        refuse_comparison()


def refuse_comparison() -> NoReturn:
    raise SigtablesError("only phase tests on moving averages can be drawn together; plot each result alone")
