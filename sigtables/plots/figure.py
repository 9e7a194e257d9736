"""Figures, panels and line styles. Everything is black or grey, so that it prints."""

import io
import math
import textwrap
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from sigtables.core.errors import SigtablesError
from sigtables.formats.markup import unicode

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Item = TypeVar("Item")

EXTENSIONS = ("png", "svg", "pdf")
MAX_PANELS = 12
STYLES: list[dict[str, Any]] = [
    {"color": colour, "linestyle": dashes, "marker": marker, "markersize": 3.5, "linewidth": 1.3}
    for colour, markers in (("black", "osD^"), ("0.55", "vP<X"))
    for dashes, marker in zip(("-", "--", ":", "-."), markers, strict=True)
]


def require_matplotlib() -> None:
    if find_spec("matplotlib") is None:
        raise SigtablesError(
            'pictures need matplotlib; run pip install matplotlib, or pip install ".[plot]" in a checkout'
        )


def picture_format(path: str) -> str:
    extension = Path(path).suffix.lower().removeprefix(".")
    if extension not in EXTENSIONS:
        raise SigtablesError(f"cannot draw to {path}; its name must end in .png, .svg or .pdf")
    return extension


def encode(figure: "Figure", path: str) -> bytes:
    out = io.BytesIO()
    figure.savefig(out, format=picture_format(path), dpi=150)
    return out.getvalue()


def sample(items: Sequence[Item], most: int) -> list[Item]:
    """At most so many, evenly spread, with the first and the last."""
    return list(items) if len(items) <= most else [items[round(i * (len(items) - 1) / (most - 1))] for i in range(most)]


def panels(title: str, count: int, shown_of: int = 0) -> tuple["Figure", list[Any]]:
    """A figure with so many axes. `shown_of` is how many there would be with room for all."""
    require_matplotlib()
    from matplotlib.figure import Figure

    columns = 1 if count == 1 else 2 if count in (2, 4) else 3
    rows = math.ceil(count / columns)
    width = (7.5, 10.0, 11.0)[columns - 1]
    figure = Figure(figsize=(width, 5 if rows == 1 else 1 + 2.9 * rows), layout="constrained")
    selection = f" ({count} of {shown_of} panels)" if shown_of > count else ""
    figure.suptitle(textwrap.fill(unicode(title) + selection, int(width * 10)), fontsize=11)
    axes = [figure.add_subplot(rows, columns, index + 1) for index in range(count)]
    for each in axes:
        each.spines[["top", "right"]].set_visible(False)
        each.grid(color="0.92", linewidth=0.6)
        each.set_axisbelow(True)
    return figure, axes


def add_legend(figure: "Figure", title: str | None = None) -> None:
    """Beneath the panels, where it covers nothing."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    if entries:
        columns = max(1, min(4, int(figure.get_figwidth() * 10) // (max(map(len, entries)) + 6)))
        figure.legend(
            entries.values(),
            entries.keys(),
            loc="outside lower center",
            ncols=columns,
            frameon=False,
            title=title,
            handlelength=3,
        )


def scale_x(axes: Any, xs: Sequence[float]) -> None:
    """Logarithmic where the values span decades, and with whole ticks where they are whole."""
    if min(xs) > 0 and max(xs) > 60 * min(xs):
        axes.set_xscale("log")
    else:
        axes.xaxis.get_major_locator().set_params(nbins=6, integer=all(x == int(x) for x in xs))
