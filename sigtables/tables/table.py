"""A finished table: cells that are already rounded text, and how a book would lay them out."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace

from sigtables.files import PathLike, replace_files
from sigtables.formats import format_of, text, tidy
from sigtables.formats.book import Book, Layout, arrange
from sigtables.formats.style import Style
from sigtables.formats.writing import Renderable, write_book
from sigtables.tables.columns import SHARED_HEADINGS


def by_column(names: Sequence[str], rows: Iterable[Sequence[str]]) -> dict[str, Sequence[str]]:
    return dict(zip(names, zip(*rows, strict=True), strict=True))


@dataclass(frozen=True, repr=False)
class Table(Renderable):
    """What the table functions return. Every cell is a string, so that no digit is rounded twice."""

    _schema: str  # its name in the registry, or 'plain'
    _title: str
    _note: str
    _data: dict[str, Sequence[str]]
    _layout: Layout = field(compare=False)
    _proved: int = field(default=0, compare=False)  # how many values, if it was certified

    @classmethod
    def _plain(cls, title: str, data: dict[str, Sequence[str]], note: str = "", texts: Collection[str] = ()) -> "Table":
        """One that a book shows just as the CSV does."""
        layout = Layout((), (), tuple(data), heads={name: name for name in data}, texts=texts)
        return cls("plain", title, note, data, layout)

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of the CSV columns."""
        return tuple(self._data)

    @property
    def rows(self) -> list[tuple[str, ...]]:
        """The CSV rows."""
        return list(zip(*self._data.values(), strict=True))

    def _book(self) -> Book:
        layout = replace(self._layout, heads={**SHARED_HEADINGS, **self._layout.heads})
        return arrange(self._title, self._note, self._data, layout)

    def _write(self, style: Style) -> str | bytes:
        if style.format in ("csv", "json"):
            write = tidy.as_csv if style.format == "csv" else tidy.as_json
            return write(self.columns, list(self._data.values()), self._layout.texts)
        return write_book(self._book(), style)

    def save(self, path: PathLike, *, standalone: bool = False) -> None:
        """Replace a file atomically, in the format of its extension."""
        replace_files({path: self.render(format_of(path), standalone=standalone).encode()})

    def __repr__(self) -> str:
        return self.render().rstrip("\n")

    def _repr_html_(self) -> str:
        return text.as_html(self._book())
