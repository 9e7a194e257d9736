"""What it takes to be written in every format, and the way from a book layout to each."""

from abc import ABC, abstractmethod
from dataclasses import replace
from importlib import import_module
from typing import Literal, overload

from sigtables.formats.layout import Book
from sigtables.formats.markup import escape_markup, one_line
from sigtables.formats.style import Style


class Renderable(ABC):
    """A table, the result of a check or the report of a test. Each defines `_write`, and no more."""

    @abstractmethod
    def _write(self, style: Style) -> str | bytes:
        """Bytes in the binary formats, and text in the others."""

    @overload
    def render(  # type: ignore[overload-overlap]
        self,
        format: Literal["docx", "xlsx"],
        *,
        standalone: bool = ...,
        float: bool = ...,
        caption: str | None = ...,
        label: str | None = ...,
    ) -> bytes: ...

    @overload
    def render(
        self,
        format: str = ...,
        *,
        standalone: bool = ...,
        float: bool = ...,
        caption: str | None = ...,
        label: str | None = ...,
    ) -> str: ...

    def render(
        self,
        format: str = "text",
        *,
        standalone: bool = False,
        float: bool = False,
        caption: str | None = None,
        label: str | None = None,
    ) -> str | bytes:
        """Write it in a format.

        Parameters
        ----------
        format : str
            'text', 'csv', 'markdown', 'latex', 'json', 'html', 'typst', 'docx' or 'xlsx'.
        standalone : bool
            Make LaTeX, HTML or Typst a whole document.
        float : bool
            Write LaTeX as `table` and `tabular`, for two-column classes and slides.
        caption : str, optional
            The title, as plain text. The usual title then opens the note.
        label : str, optional
            The name to refer to the table by. Text, CSV and JSON have no place for one.

        Returns
        -------
        str or bytes
            The contents of the file: bytes for 'docx' and 'xlsx'.

        Examples
        --------
        >>> import sigtables
        >>> print(sigtables.durbin_watson_table(20, 3).render("csv"), end="")
        N,k,alpha,dL,dU
        20,3,0.05,0.998,1.676
        """
        return self._write(Style(format, standalone, float, caption, label))


def encoded(content: str | bytes) -> bytes:
    """As it goes into a file. A file name that is not valid text shows its bytes as escapes."""
    return content if isinstance(content, bytes) else content.encode(errors="backslashreplace")


def _captioned(book: Book, caption: str) -> Book:
    """Our own title names the distribution and the level, so it moves into the note."""
    note = f"{book.title}. {book.note}".rstrip() if book.title else book.note
    return replace(book, title=escape_markup(one_line(caption).strip()), note=note)


def write_book(book: Book, style: Style) -> str | bytes:
    """In any format but the tidy ones. Each has a module of its name, which is loaded only when it is wanted."""
    if style.caption is not None:
        book = _captioned(book, style.caption)
    return import_module(f"sigtables.formats.{style.format}").write(book, style)
