"""Writes index.html, a static page of the tables in a folder: `python -m sigtables.published.site FOLDER`.

Every value comes from a table's CSV. A published table is laid out and marked as `paper` does it; any other is laid out
by its schema, with the title and note of its Markdown.
"""

import csv
import json
import re
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from html import escape
from importlib import resources
from pathlib import Path
from urllib.parse import quote

import sigtables
from sigtables.checker.papers.catalogue import CATALOGUE
from sigtables.core.errors import SigtablesError
from sigtables.core.files import replace_files
from sigtables.formats.html import PAGE_CSS, TABLE_CSS, panel_lines, rich
from sigtables.formats.layout import DisplayTable
from sigtables.formats.markup import NUMBER, escape_markup, unicode
from sigtables.formats.page_panels import Panel, cut
from sigtables.tables import registry
from sigtables.tables.schema import Schema
from sigtables.tables.table import Table, by_column

DOWNLOADS = {".csv": "CSV", ".tex": "LaTeX", ".md": "Markdown"}
MAX_LISTED_VALUES = 4  # an argument with more values is shown as a range


@dataclass(frozen=True)
class Section:
    """One table on the page."""

    path: Path  # of the CSV
    schema: Schema
    data: dict[str, Sequence[str]]
    book: DisplayTable

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def source(self) -> str:
        return CATALOGUE[self.name].source if self.name in CATALOGUE else ""

    @property
    def arguments(self) -> list[str]:
        """The columns by which a reader looks a value up."""
        schema = self.schema
        asked = [
            column
            for column in schema.keys + schema.options
            if column not in (*schema.values, schema.inner, schema.given)
        ]
        return [name for name in self.data if name in {column.name for column in asked}]

    def heading(self, name: str) -> str:
        return self.schema.layout(self.data).heading(name)


def _captions(markdown: Path) -> tuple[str, str]:
    """Return the title and the note, which are the first and last lines of the Markdown file."""
    if not markdown.is_file():
        raise SigtablesError(f"{markdown} is missing; it has the table's title and note")
    lines = re.sub(r"\\(.)", r"\1", markdown.read_text("utf-8")).splitlines()
    return lines[0].removeprefix("**").removesuffix("**"), "" if lines[-1].startswith("|") else lines[-1]


def _section(path: Path) -> Section:
    names, *rows = csv.reader(path.read_text("utf-8").splitlines())
    data = by_column(names, rows)
    schema = registry.identify(data)
    if path.stem in CATALOGUE:
        return Section(path, schema, data, replace(sigtables.paper_table(path.stem), _data=data)._display_table())
    title, note = _captions(path.with_suffix(".md"))
    book = Table(schema.name, "", "", data, schema.layout(data))._display_table()
    detail = title.removeprefix(unicode(schema.title))
    markup = escape_markup(title) if detail == title else schema.title + escape_markup(detail)
    return Section(path, schema, data, replace(book, title=markup, note=escape_markup(note)))


def _listed(cells: Sequence[str]) -> str:
    values = list(dict.fromkeys(cells))
    if len(values) > MAX_LISTED_VALUES and all(NUMBER.fullmatch(value) or value == "inf" for value in values):
        listed = f"{min(values, key=float)} to {max(values, key=float)}"
    else:
        listed = ", ".join(f"({value.replace(' ', ', ')})" if " " in value else value for value in values)
    return escape(listed.replace("inf", "∞"))


def _argument_summary(section: Section) -> str:
    """Describe the table's arguments, as in 'N = 6 to 200; α = 0.05, 0.01'."""
    return "; ".join(
        f"{rich(section.heading(name))}&nbsp;=&nbsp;{_listed(section.data[name])}" for name in section.arguments
    )


def _downloads(section: Section) -> str:
    files = {section.path.with_suffix(extension): kind for extension, kind in DOWNLOADS.items()}
    links = [f'<a href="{quote(file.name)}" download>{kind}</a>' for file, kind in files.items() if file.is_file()]
    return f'<span class="downloads">{" ".join(links)}</span>'


def _panel_name(panel: Panel) -> str:
    """Name a panel by its spanning headings, as in 'α = 0.05, k = 6 to 10'."""
    names = []
    for row in panel.headings:
        body = [heading.markup for heading in row if heading.first >= panel.stub]
        symbols = {heading.partition(" = ")[0] for heading in body}
        if len(symbols) > 1 or " = " not in body[0]:
            continue
        values = list(dict.fromkeys(heading.partition(" = ")[2] for heading in body))
        if len(values) > 2 and all(map(NUMBER.fullmatch, values)):
            listed = f"{values[0]} to {values[-1]}"
        else:
            listed = "; ".join(values)
        names.append(f"{symbols.pop()} = {listed}")
    return rich(", ".join(names)) or "continued"


def _section_lines(section: Section) -> Iterator[str]:
    name, panels = escape(section.name), cut(section.book)
    yield f'<section class="sigtables" id="{name}">'
    yield f"<h2>{rich(section.book.title)}</h2>"
    yield f'<p class="note">{rich(section.book.note)}</p>'
    yield f'<p class="links">{_downloads(section)} <a href="#contents">All tables</a></p>'
    if len(panels) > 1:
        links = (f'<li><a href="#{name}.{index}">{_panel_name(each)}</a></li>' for index, each in enumerate(panels, 1))
        yield f'<ul class="parts">{"".join(links)}</ul>'
    for index, panel in enumerate(panels, start=1):
        if len(panels) > 1:
            yield f'<h3 id="{name}.{index}">{_panel_name(panel)}</h3>'
        yield from panel_lines(panel)
    yield "</section>"


def _contents_entry(section: Section) -> str:
    about = ". ".join(filter(None, [escape(section.source), _argument_summary(section)]))
    link = f'<a href="#{escape(section.name)}">{rich(section.book.title)}</a>'
    return f"<li>{link}<br><small>{about}</small> {_downloads(section)}</li>"


def _search_data(section: Section) -> dict[str, object]:
    """Return the data that the page's search form needs for one table."""
    title = unicode(section.book.title)
    return {
        "id": section.name,
        "title": f"{section.source}: {title}" if section.source else title,
        # The search results have no marks, so the sentence that explains them is dropped.
        "note": rich(section.book.note).partition(f" After {escape(section.source, quote=False)};")[0],
        "names": list(section.data),
        "heads": [rich(section.heading(name)) for name in section.data],
        "arguments": section.arguments,
        "rows": list(zip(*section.data.values(), strict=True)),
    }


def page(folder: Path) -> str:
    """Return the HTML. The tables of sigtables come before the published ones, because they cover more cases."""
    paths = {path.stem: path for path in folder.glob("*.csv")}
    if not paths:
        raise SigtablesError(f"{folder} contains no CSV tables; run `make tables`")
    names = sorted(paths.keys() - CATALOGUE.keys()) + [name for name in CATALOGUE if name in paths]
    sections = [_section(paths[name]) for name in names]
    tables = ",\n".join(json.dumps(_search_data(each), ensure_ascii=False, separators=(",", ":")) for each in sections)
    parts = {
        "css": PAGE_CSS + TABLE_CSS,
        "contents": "\n".join(map(_contents_entry, sections)),
        "errata": ' The <a href="errata.md">errata</a> list them.' if (folder / "errata.md").is_file() else "",
        "sections": "\n".join(line for section in sections for line in _section_lines(section)),
        "tables": "[" + tables.replace("<", r"\u003c") + "]",  # so that nothing in it can end the script
    }
    template = resources.files("sigtables.published").joinpath("site.html").read_text("utf-8")
    return re.sub(r"\{\{(\w+)\}\}", lambda slot: parts[slot[1]], template)


def main(arguments: Sequence[str]) -> None:
    if len(arguments) != 1:
        sys.exit("Usage: python -m sigtables.published.site FOLDER")
    folder = Path(arguments[0])
    try:
        replace_files({folder / "index.html": page(folder).encode()})
    except SigtablesError as error:
        sys.exit(f"Error: {error}")


if __name__ == "__main__":
    main(sys.argv[1:])
