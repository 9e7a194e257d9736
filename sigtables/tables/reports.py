"""The result of a test as a report: text that ends in a plain sentence, JSON, or a table."""

import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, is_dataclass
from fractions import Fraction
from typing import Any

from sigtables.arguments import MAX_DIGITS, exact, whole, written
from sigtables.formats.book import Layout
from sigtables.formats.notation import one_line
from sigtables.formats.text import paragraph
from sigtables.results import Result
from sigtables.rounding import Real, UnsettledError, compare, fixed, settled, significant
from sigtables.runs.phase_test import Counts, PhasesResult
from sigtables.serial.coefficient_tests import AndersonResult, KoopmansResult
from sigtables.serial.durbin_watson_test import DurbinWatsonResult
from sigtables.tables.table import Table, by_column

MAX_SERIAL_DIGITS = 8  # a statistic of data is a double, and its p-value is good to 1e-9
TITLES = {
    "dw": "Durbin–Watson test",
    "anderson": "Anderson and Anderson's test of circular serial correlation",
    "koopmans": "Koopmans's test of serial correlation",
    "phases": "Wallis and Moore's test of phase durations",
}
SYMBOLS = {"dw": "d", "anderson": "R", "koopmans": "r", "phases": "χp²"}
_JSON_NAMES = {"pvalue": "p_value", "pvalue_1941": "p_value_1941"}

Lines = Iterator[tuple[str, str]]


def require_digits(digits: int | None, serial: bool) -> None:
    if digits is not None:
        whole(digits, "digits", 0, MAX_SERIAL_DIGITS if serial else MAX_DIGITS)


def _probability_text(real: Real, digits: int | None) -> str:
    return settled(real, 4) if digits is None else significant(real, max(digits, 1))


def _p_value_text(result: Result, digits: int | None) -> str:
    if isinstance(result, PhasesResult) and result.p_is_bound:
        return f"<{result.pvalue:g}"
    return _probability_text(result._probability, digits)


def p_statement(result: Result, digits: int | None = None) -> str:
    """'p = 0.004790', or 'p < 1e-10' where only a bound is known."""
    return f"p = {_p_value_text(result, digits)}".replace("= <", "< ")


def _as_object(value: Any) -> Any:
    if not is_dataclass(value):
        return None if value == -math.inf else value  # JSON has no number for the logarithm of 0
    named = ((field.name, getattr(value, field.name)) for field in fields(value) if not field.name.startswith("_"))
    return {
        _JSON_NAMES.get(name, name): _as_object(part)
        for name, part in named
        if name != "notes" and (name != "span" or part is not None)
    }


def _flattened(name: str, value: Any) -> Lines:
    if isinstance(value, dict | tuple):
        for key, part in value.items() if isinstance(value, dict) else enumerate(value, start=1):
            yield from _flattened(f"{name}_{key}".lstrip("_"), part)
    else:
        yield name, "" if value is None else value if isinstance(value, str) else json.dumps(value)


@dataclass(frozen=True)
class Report:
    """One result, or one for each span of a moving average."""

    results: Sequence[Result]
    subject: str  # what was tested, in the user's own words
    notes: Sequence[str]  # from reading the file
    digits: int | None

    @property
    def all_notes(self) -> list[str]:
        return list(dict.fromkeys([*self.notes, *(note for result in self.results for note in result.notes)]))

    def _probability(self, real: Real) -> str:
        return _probability_text(real, self.digits)

    def _p_value(self, result: Result) -> str:
        return _p_value_text(result, self.digits)

    def _places(self, value: float) -> str:
        """A double of order 1, whose last four digits are not trusted."""
        return fixed(Fraction(f"{value:.12f}"), 3 if self.digits is None else self.digits)

    def _chi_square(self, real: Real) -> str:
        return fixed(real, 4 if self.digits is None else self.digits)

    def _serial_lines(self, result: Result) -> Lines:
        yield SYMBOLS[result.test], self._places(result.statistic)
        yield "p-value", f"{self._p_value(result)} ({result.method}; alternative: {result.alternative})"
        if isinstance(result, DurbinWatsonResult):
            yield "k", f"{result.k} (leaving out the constant)"
            yield "null mean, variance", f"{self._places(result.mean)}, {result.variance:.4g}"
            if result.dL is not None and result.dU is not None:
                of = {"positive": "d", "negative": "4 - d", "two-sided": "d, at half the level"}[result.alternative]
                yield "bounds dL, dU", f"{self._places(result.dL)}, {self._places(result.dU)} (for {of})"
                yield "bounds test", str(result.verdict)
        if isinstance(result, AndersonResult | KoopmansResult):
            yield "rho, sigma", f"{self._places(result.rho)}, {result.sigma:.4g} (maximum likelihood)"
        if isinstance(result, AndersonResult):
            noise = 1e-12 * max(map(abs, result.coefficients[1:]), default=0)
            yield from (
                (term, f"{c if abs(c) > noise else 0:.4g}")
                for term, c in zip(result._terms, result.coefficients, strict=True)
            )

    def _counts(self, counts: Counts) -> str:
        statistic, p = self._chi_square(counts._statistic), self._probability(counts._probability)
        return f"{_listed(counts.observed)}: chi2 {statistic}, p {p}"

    def _phase_lines(self, result: PhasesResult) -> Lines:
        yield "phases of 1, 2, 3+ steps", f"{_listed(result.observed)} (expected {_listed(result.expected)})"
        if result.ties:
            yield "tied neighbours", str(result.ties)
        yield "chi2", self._chi_square(result._statistic)
        yield "p-value", f"{self._p_value(result)} ({result.method})"
        yield "by the 1941 rule", self._probability(result._probability_1941)
        turning = f"{_listed([result.turning_points])} (expected {_listed([2 * (result.N - 2) / 3])})"
        yield "turning points", f"{turning}: two-sided p {self._probability(result._probability_turning)}"
        yield "expansions", f"{self._counts(result.expansions)} (1941 rule)"
        yield "contractions", f"{self._counts(result.contractions)} (1941 rule)"
        if result.sign_runs:
            yield "sign runs of 1, ..., 5+", f"{self._counts(result.sign_runs)} (chi-square approximation)"

    def _lines(self) -> Lines:
        (result,) = self.results
        yield "N", str(result.N)
        yield from self._phase_lines(result) if isinstance(result, PhasesResult) else self._serial_lines(result)

    def _conclusion(self) -> str:
        result = max(self.results, key=lambda each: each.log10_p)
        p, alpha = p_statement(result, self.digits), exact(result.alpha, "alpha")
        if isinstance(result, PhasesResult) and len(self.results) > 1:
            return f"Span {result.span} leaves the most random-looking residuals, by values that only compare fits."
        if result.method == "nominal":
            return f"The nominal {p} only compares fits: the larger it is, the more random the residuals look."
        kind = "" if result.alternative == "two-sided" else f"{result.alternative} "
        finding = (
            "that the series is not in random order" if result.test == "phases" else f"of {kind}serial correlation"
        )
        try:
            strength = (
                "there is evidence" if compare(result._probability, alpha) <= 0 else "there is no significant evidence"
            )
        except UnsettledError:
            strength = "the evidence is borderline"
        return f"At the {written(100 * alpha)}% level {strength} {finding} ({p})."

    def _table(self, title: str, note: str) -> Table:
        spans = [result for result in self.results if isinstance(result, PhasesResult)]
        if len(spans) < 2:
            return Table._plain(
                title, by_column(("quantity", "value"), [("series", self.subject), *self._lines()]), note
            )
        names = ("span", "N", "1 step", "2 steps", "3+ steps", "chi2", "nominal P", "P_1941", "turning points P")
        rows = [
            (
                *(str(r.span), str(r.N), *(_listed([count]) for count in r.observed), self._chi_square(r._statistic)),
                *(self._p_value(r), self._probability(r._probability_1941), self._probability(r._probability_turning)),
            )
            for r in spans
        ]
        return Table("plain", title, note, by_column(names, rows), Layout(names[:2], (), names[2:]))

    def render(self, format: str, *, standalone: bool = False) -> str:
        objects = [_as_object(result) for result in self.results]
        if format == "json":
            return json.dumps(objects if len(objects) > 1 else objects[0], indent=2) + "\n"
        if format == "csv":
            rows = [dict(_flattened("", each)) for each in objects]
            names = list(dict.fromkeys(name for row in rows for name in row))
            return Table._plain("", by_column(names, ([row.get(name, "") for name in names] for row in rows))).render(
                "csv"
            )
        title = TITLES[self.results[0].test]
        if format != "text":  # the user's words stay out of titles and notes, which are markup
            return self._table(title, self._conclusion()).render(format, standalone=standalone)
        if len(self.results) > 1:
            body = self._table("", "").render().rstrip("\n")
        else:
            lines = list(self._lines())
            width = max(len(label) for label, _ in lines)
            body = "\n".join(f"  {label:{width}}  {text}" for label, text in lines)
        notes = "\n".join(paragraph(one_line(f"Note: {note}")) for note in self.all_notes)
        return (
            "\n\n".join(
                filter(None, [paragraph(one_line(f"{title}: {self.subject}")), body, notes, self._conclusion()])
            )
            + "\n"
        )


def _listed(counts: Sequence[float]) -> str:
    return ", ".join(f"{count:.3f}".rstrip("0").rstrip(".") for count in counts)
