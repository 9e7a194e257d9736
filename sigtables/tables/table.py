"""The Table class, which holds the rounded cells of a table with its title, note and layout."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from sigtables.compat import old_pickles
from sigtables.core.files import PathLike, replace_files
from sigtables.core.pickling import pickled_by_public_name
from sigtables.formats import csv_and_json, format_of
from sigtables.formats.layout import DisplayTable, Layout
from sigtables.formats.markup import plain
from sigtables.formats.pivot import arrange
from sigtables.formats.rendering import Renderable, encoded, write_table
from sigtables.formats.style import Style
from sigtables.tables.columns import SHARED_HEADINGS

Key = TypeVar("Key")


def by_column(names: Sequence[Key], rows: Iterable[Sequence[str]]) -> dict[Key, Sequence[str]]:
    """Transpose rows into columns."""
    return dict(zip(names, zip(*rows, strict=True), strict=True))


@pickled_by_public_name
@dataclass(frozen=True, repr=False)
class Table(Renderable):
    """The result of a table function. Every cell is a string, so that no value is rounded twice.

    It prints as text, and displays as HTML in a notebook. Do not construct it directly.

    Attributes
    ----------
    columns : tuple of str
        The names of the CSV columns.
    rows : list of tuple of str
        The CSV rows.

    Examples
    --------
    >>> import sigtables
    >>> table = sigtables.durbin_watson_table(20, 3)
    >>> dict(zip(table.columns, table.rows[0]))["dL"]
    '0.998'
    """

    _schema: str  # the name of its schema, or 'plain'
    _title: str
    _note: str
    _data: dict[str, Sequence[str]]
    _layout: Layout = field(compare=False)
    _proved: int = field(default=0, compare=False)  # the number of values proved, if it was certified

    @classmethod
    def _plain(
        cls,
        title: str,
        data: dict[str, Sequence[str]],
        note: str = "",
        texts: Collection[str] = (),
        markup: Collection[str] = (),
    ) -> "Table":
        """Make a table that has the rows and columns of its CSV in every format. `Layout` explains the last two."""
        layout = Layout((), (), tuple(data), headings={name: name for name in data}, texts=texts, markup=markup)
        return cls("plain", title, note, data, layout)

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of the CSV columns."""
        return tuple(self._data)

    @property
    def rows(self) -> list[tuple[str, ...]]:
        """The CSV rows."""
        return list(zip(*self._csv_columns(), strict=True))

    def _csv_columns(self) -> list[Sequence[str]]:
        return [list(map(plain, cells)) if name in self._layout.markup else cells for name, cells in self._data.items()]

    def _display_table(self) -> DisplayTable:
        layout = replace(self._layout, headings={**SHARED_HEADINGS, **self._layout.headings})
        return arrange(self._title, self._note, self._data, layout)

    def _write(self, style: Style) -> str | bytes:
        if style.format == "csv":
            return csv_and_json.as_csv(self.columns, self._csv_columns())
        if style.format == "json":
            return csv_and_json.as_json(self.columns, self._csv_columns(), self._layout.texts)
        return write_table(self._display_table(), style)

    def save(
        self,
        path: PathLike,
        *,
        standalone: bool = False,
        float: bool = False,
        caption: str | None = None,
        label: str | None = None,
    ) -> None:
        """Write the table to a file, in the format given by its extension. The file is replaced atomically.

        Parameters
        ----------
        path : str or path-like
            A name ending in .txt, .csv, .md, .tex, .json, .html, .typ, .docx or .xlsx. No extension means text.
        standalone, float, caption, label
            As for `render`.

        Returns
        -------
        None

        Examples
        --------
        >>> import pathlib, tempfile, sigtables
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "bounds.tex")
        ...     sigtables.durbin_watson_table(20, 3).save(path, float=True, caption="Bounds at 5%")
        ...     print(path.read_text().splitlines()[2])
        \\caption{Bounds at 5\\%}
        """
        style = Style(format_of(path), standalone, float, caption, label)
        replace_files({path: encoded(self._write(style))})

    def to_pandas(self) -> Any:
        """Return the CSV as a DataFrame, with numbers as numbers. It needs pandas.

        A column of whole numbers holds integers, and any other numeric column floats: `inf` is infinity, an empty cell
        is NaN, and a fraction such as 1/3 is the nearest float. Flags are bools. `periods`, `method` and other words
        are text.

        A cell that no float can stand for is kept, and its column has the dtype `object`. A bound such as '<1e-10'
        stays a string. A value that would underflow or lose digits, such as 6.578e-2637, is a `decimal.Decimal`, or a
        `fractions.Fraction` if it was a fraction; `astype(float)` rounds those.

        Returns
        -------
        pandas.DataFrame

        Examples
        --------
        >>> import sigtables
        >>> sigtables.durbin_watson_table(20, "2:3").to_pandas()["dL"].tolist()
        [1.1, 0.998]
        """
        from sigtables.formats.data_frame import data_frame

        texts = {*self._layout.texts, *self._layout.words, *self._layout.markup}
        return data_frame(dict(zip(self.columns, self._csv_columns(), strict=True)), texts)

    def __getstate__(self) -> dict[str, Any]:
        return {
            "schema": self._schema,
            "title": self._title,
            "note": self._note,
            "data": self._data,
            "layout": tuple(vars(self._layout).values()),
            "proved": self._proved,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = state if "schema" in state else old_pickles.upgrade_table(state)
        vars(self).update({f"_{name}": value for name, value in state.items()}, _layout=Layout(*state["layout"]))

    def __repr__(self) -> str:
        return self.render().rstrip("\n")

    def _repr_html_(self) -> str:
        return self.render("html")
