"""Pictures of tables: curves against N, the Durbin–Watson band, Leipnik's Figure 1, Wallis and Moore's Chart 1."""

import math
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from sigtables.distributions.continuous import Leipnik
from sigtables.errors import SigtablesError
from sigtables.formats.notation import NUMBER, unicode
from sigtables.pictures.canvas import MAX_PANELS, STYLES, add_legend, panels, sample, scale_x
from sigtables.rounding import to_float
from sigtables.runs.exact_law import exact_laws
from sigtables.runs.rule_1941 import rule_tail
from sigtables.serial.laws import least_N
from sigtables.tables.table import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_MARKERS = 30
CHART_REACH = 21  # of χp², as in Chart 1
DENSITY_STYLES: dict[str, dict[str, Any]] = {  # the exact one is drawn last, on top
    "smoothed": {"color": "0.72", "linewidth": 3.5, "label": "Leipnik's smoothed density"},
    "exact": {"color": "black", "linewidth": 1, "linestyle": "--", "label": "exact density"},
}
_ALONG = {"turning": "t", "durations": "quantity", "approximation": "chi2"}
_AXIS_LABELS = {"quantity": "duration, in steps", "value": "expected share of phases", "t": "turning points, t"}


def _coordinate(cell: str) -> float:
    """NaN for what has no place on an axis. p1…p6 are durations."""
    text = cell.removeprefix("p")
    return float(text) if NUMBER.fullmatch(text) else float(Fraction(text)) if "/" in text else math.nan


def _label(table: Table, name: str) -> str:
    return _AXIS_LABELS.get(name) or unicode(table._layout.head(name))


def _curves(table: Table) -> tuple[str, dict[str, list[int]]]:
    """The argument to draw along, and the rows of each curve in its order, by the curve's name."""
    data, layout = table._data, table._layout
    arguments = [*(name for name in layout.down if name != "method"), *layout.across]
    varied = [name for name in arguments if name not in ("method", "periods")]
    along = _ALONG.get(table._kind) or max(
        varied, key=lambda name: (name == "N" and len(set(data[name])) > 2, len(set(data[name]))), default=""
    )
    rows = [row for row, cell in enumerate(data.get(along, ())) if math.isfinite(_coordinate(cell))]
    if not rows:
        raise SigtablesError("this table has no finite argument to draw against; leave out the plot")
    curves = defaultdict(list)
    for row in sorted(rows, key=lambda row: _coordinate(data[along][row])):
        curves[tuple(data[name][row] for name in arguments if name != along)].append(row)
    others = [name for name in arguments if name != along]
    ranks = [{value: rank for rank, value in enumerate(dict.fromkeys(data[name]))} for name in others]
    in_table_order = sorted(curves.items(), key=lambda curve: list(map(dict.get, ranks, curve[0])))
    return along, {unicode(", ".join(map(layout.span, others, key))): rows for key, rows in in_table_order}


def _line(axes: Any, xs: Sequence[float], ys: Sequence[float], style: int, label: str) -> None:
    axes.plot(xs, ys, label=label, **STYLES[style] | ({"marker": ""} if len(xs) > MAX_MARKERS else {}))


def _draw_curves(table: Table) -> "Figure":
    data, (along, curves) = table._data, _curves(table)
    values = [name for name in table._layout.values if name not in (along, "given", "verdict", "dL", "dU")]
    figure, all_axes = panels(table._title + " (finite N)" * (along == "N" and "inf" in data["N"]), len(values))
    names = sample(list(curves), len(STYLES))
    for axes, value in zip(all_axes, values, strict=True):
        cells = [
            cell for name in names for cell in map(data[value].__getitem__, curves[name]) if NUMBER.fullmatch(cell)
        ]
        # A tail may lie below the range of a double, so it is its logarithm that is drawn.
        logarithmic = (
            value in ("P", "P_1941", "p_min", "p_max")
            and table._kind != "turning"
            and any(0 < Decimal(c) < 1e-4 for c in cells)
        )
        for style, name in enumerate(names):
            ys = [data[value][row] for row in curves[name]]
            heights = (
                [float(Decimal(y).log10()) if NUMBER.fullmatch(y) and y != "0" else math.nan for y in ys]
                if logarithmic
                else list(map(_coordinate, ys))
            )
            _line(axes, [_coordinate(data[along][row]) for row in curves[name]], heights, style, name)
        scale_x(axes, [_coordinate(data[along][row]) for name in names for row in curves[name]])
        axes.set(xlabel=_label(table, along), ylabel="log₁₀ " * logarithmic + _label(table, value))
    add_legend(figure, f"{len(names)} of {len(curves)} curves" if len(names) < len(curves) else None)
    return figure


def _draw_bounds(table: Table) -> "Figure":
    data, (along, curves) = table._data, _curves(table)
    if along == "d":
        return _draw_curves(table)
    names = sample(list(curves), MAX_PANELS)
    figure, all_axes = panels(table._title, len(names), len(curves))
    for axes, name in zip(all_axes, names, strict=True):
        xs, lower, upper = ([_coordinate(data[column][row]) for row in curves[name]] for column in (along, "dL", "dU"))
        axes.fill_between(xs, lower, upper, color="0.85", linewidth=6 * (len(xs) == 1), label="inconclusive")
        _line(axes, xs, upper, 1, "dU: retain above")
        _line(axes, xs, lower, 0, "dL: reject below")
        if "d" in data:
            observed = [_coordinate(data["d"][row]) for row in curves[name]]
            mirrored = data.get("alternative", ("",))[0] == "negative"
            _line(
                axes,
                xs,
                [4 - d if mirrored else d for d in observed],
                2,
                "observed 4 − d" if mirrored else "observed d",
            )
        scale_x(axes, xs)
        axes.set(xlabel=_label(table, along), ylabel="d")
        axes.set_title(name, fontsize=10)
    add_legend(figure)
    return figure


def _draw_densities(table: Table) -> "Figure":
    """Leipnik's Figure 1."""
    sizes, rhos = (list(dict.fromkeys(table._data[name])) for name in ("N", "rho"))
    figure, all_axes = panels("Density of the circular serial correlation $r$ about a known mean", len(sizes))
    for axes, N in zip(all_axes, map(int, sizes), strict=True):
        peaks = []
        for rho in sample(rhos, 7):
            laws = {method: Leipnik(N, rho, method=method) for method in DENSITY_STYLES if least_N(method) <= N}
            ends = np.array([law.ppf([1e-5, 1 - 1e-5]) for law in laws.values()])
            xs = np.linspace(ends.min(), ends.max(), 240)
            for method, law in laws.items():
                density = law.pdf(xs)
                axes.plot(xs, density, **DENSITY_STYLES[method])
            peak = int(np.argmax(np.where(density < 3 * np.quantile(density, 0.95), density, 0)))
            peaks.append(density[peak])
            axes.annotate(
                f"ρ = {rho}".replace("-", "−"),
                (xs[peak], density[peak]),
                (0, 6),
                textcoords="offset points",
                ha="center",
                fontsize=9,
                bbox={"color": "white", "pad": 0.5},
            )
        axes.set(xlabel="r", ylabel="density", ylim=(0, 1.12 * max(peaks)))
        axes.set_title(f"N = {N}", fontsize=10)
    add_legend(figure)
    return figure


def _draw_phase_tails(table: Table) -> "Figure":
    """Wallis and Moore's Chart 1. The tails are taken from the laws, as the table's are rounded."""
    sizes = sorted(map(int, set(table._data["N"])))
    shown = sample(sizes, MAX_PANELS)
    figure, all_axes = panels("Exact tails of $χ_p²$ against Wallis and Moore's approximation", len(shown), len(sizes))
    points = [Fraction(quarters, 4) for quarters in range(4 * CHART_REACH + 1)]
    by_rule = [to_float(rule_tail(x)) for x in points]
    for axes, law in zip(all_axes, exact_laws(shown), strict=True):
        values, tails = np.array([(0, 1), *law.rows()], dtype=float).T
        axes.plot([float(x) for x in points], by_rule, color="0.55", linestyle="--", label="1941 approximation")
        axes.step([*values, values[-1]], [*tails, 1e-300], where="pre", color="black", linewidth=1.1, label="exact")
        axes.set(yscale="log", xlim=(0, CHART_REACH), ylim=(4e-5, 1.3), xlabel="χp²", ylabel="P(as large or larger)")
        axes.set_title(f"N = {law.N}", fontsize=10)
    add_legend(figure)
    return figure


def draw_table(table: Table) -> "Figure":
    if table._kind == "leipnik" and len(set(table._data["N"])) <= 4:
        return _draw_densities(table)
    return {"bounds": _draw_bounds, "phases": _draw_phase_tails}.get(table._kind, _draw_curves)(table)
