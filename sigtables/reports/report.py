"""A whole report, in any format."""

import json
from collections.abc import Sequence
from dataclasses import dataclass

from sigtables.formats.layout import Layout
from sigtables.formats.markup import escape_markup
from sigtables.formats.rendering import Renderable
from sigtables.formats.style import Style
from sigtables.formats.text import paragraph, under_caption, wrap
from sigtables.reports.lines import lines_of
from sigtables.reports.number_format import TITLES, Figures, counts_text
from sigtables.reports.objects import as_object, as_row
from sigtables.reports.sentences import conclusion
from sigtables.stattests.phases import PhasesResult
from sigtables.stattests.result import Result
from sigtables.tables.table import Table, by_column

_SPAN_COLUMNS = ("span", "N", "1 step", "2 steps", "3+ steps", "chi2", "nominal P", "P_1941", "turning points P")


@dataclass(frozen=True)
class Report(Renderable):
    """One result, or one for each span of a moving average."""

    results: Sequence[Result]
    subject: str  # what was tested, in the user's own words
    reading_notes: Sequence[str]
    figures: Figures

    def _notes_on(self, results: Sequence[Result]) -> list[str]:
        return list(dict.fromkeys([*self.reading_notes, *(note for result in results for note in result.notes)]))

    @property
    def notes(self) -> list[str]:
        return self._notes_on(self.results)

    def _span_row(self, result: PhasesResult) -> tuple[str, ...]:
        return (
            str(result.span),
            str(result.N),
            *(counts_text([count]) for count in result.observed),
            self.figures.chi_square(result._statistic),
            self.figures.p_value(result),
            self.figures.probability(result._probability_1941),
            self.figures.probability(result._probability_turning),
        )

    def _table(self, title: str, note: str) -> Table:
        spans = [result for result in self.results if isinstance(result, PhasesResult)]
        if len(spans) < 2:
            lines = [("series", self.subject), *lines_of(self.results[0], self.figures)]
            return Table._plain(title, by_column(("quantity", "value"), lines), note)
        data = by_column(_SPAN_COLUMNS, map(self._span_row, spans))
        return Table("plain", title, note, data, Layout(_SPAN_COLUMNS[:2], (), _SPAN_COLUMNS[2:]))

    def _as_text(self, title: str, closing: str) -> str:
        if len(self.results) > 1:
            body = self._table("", "").render().rstrip("\n")
        else:
            lines = list(lines_of(self.results[0], self.figures))
            width = max(len(label) for label, _ in lines)
            body = "\n".join(f"  {label:{width}}  {text}" for label, text in lines)
        notes = "\n".join(wrap(f"Note: {note}") for note in self.notes)
        return (
            "\n\n".join(filter(None, [paragraph(f"{title}: {escape_markup(self.subject)}"), body, notes, closing]))
            + "\n"
        )

    def _write(self, style: Style) -> str | bytes:
        if style.format == "json":
            objects = [as_object(result, self._notes_on([result])) for result in self.results]
            return json.dumps(objects if len(objects) > 1 else objects[0], indent=2) + "\n"
        if style.format == "csv":
            rows = [as_row(result) for result in self.results]
            names = list(dict.fromkeys(name for row in rows for name in row))
            return Table._plain("", {name: [row.get(name, "") for row in rows] for name in names})._write(style)
        title, closing = TITLES[self.results[0].test], conclusion(self.results, self.figures)
        if style.format == "text":
            return under_caption(self._as_text(title, closing), style)
        return self._table(title, closing)._write(style)
