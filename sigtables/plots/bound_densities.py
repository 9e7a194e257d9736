"""The panel for one design of a Durbin–Watson table: the densities of dL and dU, and the regions of the test."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from sigtables.core.arrays import Floats
from sigtables.ratio.adaptive_precision import in_doubles, values_or_logs
from sigtables.ratio.distribution import DistributionBatch
from sigtables.ratio.queries import Densities, Quantiles
from sigtables.tables.columns import ALPHA, LAG, SIZE, K
from sigtables.tables.durbin_watson_designs import DUMMIES, INTERCEPT, UNITS, designs_of
from sigtables.tables.families.durbin_watson import ALTERNATIVE, ALTERNATIVES

POINTS = 300
UNDRAWN_TAIL = Fraction(1, 10_000)  # the probability beyond each end of a curve
DRAWN_DIGITS = 3  # a smaller error in a density does not show
MARGIN = 0.04  # of the x axis, on each side
OBSERVED_DASHES = (":", "-.", (0, (1, 4)), (0, (6, 2, 1, 2, 1, 2)))
MAX_OBSERVED = len(OBSERVED_DASHES)


def _distributions(row: Mapping[str, str]) -> DistributionBatch:
    """Return the distributions of dL and dU for a row of the table."""
    intercept, dummies = (flag.argument(row.get(flag.name, flag.default)) for flag in (INTERCEPT, DUMMIES))
    designs = designs_of(row[SIZE.name], row[K.name], intercept, row.get(UNITS.name), row.get(LAG.name), dummies)
    (pair,) = designs.distributions(designs.cases({}, 1), mirrored=False)
    return pair


def _quantiles(pair: DistributionBatch, tail: Fraction, upper: bool) -> Floats:
    return values_or_logs(Quantiles.crossing(pair, [tail], upper))


def _density(distribution: DistributionBatch, xs: Floats) -> Floats:
    """Return the density, with NaN where doubles cannot give it, as at a pole."""
    (queries,) = Densities.crossing(distribution, list(map(Fraction, xs)), True)
    log, error = in_doubles(queries, DRAWN_DIGITS + 1)
    return np.exp(np.where(error < 10.0**-DRAWN_DIGITS, log, np.nan))


def draw_bound_densities(axes: Any, row: Mapping[str, str], observed: Sequence[str]) -> None:
    """Draw on the scale of d. The critical values are recomputed, as a table has those of one tail only."""
    pair = _distributions(row)
    starts, stops = _quantiles(pair, UNDRAWN_TAIL, False), _quantiles(pair, UNDRAWN_TAIL, True)
    heights = []
    for index, (name, dashes) in enumerate((("dL", "-"), ("dU", "--"))):
        xs = np.linspace(starts[index], stops[index], POINTS)
        density = _density(pair.take(np.array([index])), xs)
        axes.plot(xs, density, color="black", linestyle=dashes, linewidth=1.3, label=f"density of {name}")
        heights.append(min(np.nanmax(density), 2 * np.nanquantile(density, 0.9)))  # a pole is cut off

    tails = ALTERNATIVES[row.get(ALTERNATIVE.name, ALTERNATIVE.default)].upper_tails
    bounds = {upper: _quantiles(pair, ALPHA.number(row) / len(tails), upper) for upper in tails}
    ds = [float(Fraction(d)) for d in observed]
    shown = np.concatenate([starts, stops, ds, *bounds.values()])
    left, right = shown.min() - MARGIN * np.ptp(shown), shown.max() + MARGIN * np.ptp(shown)
    for upper, (of_lower, of_upper) in bounds.items():
        # Where the inconclusive region of one tail meets the rejection region of the other, the test rejects.
        axes.axvspan(of_lower, of_upper, color="0.9", linewidth=0, zorder=0.1, label="inconclusive")
        rejected = (of_upper, right) if upper else (left, of_lower)
        axes.axvspan(*rejected, color="0.7", linewidth=0, zorder=0.2, label="reject")
    axes.fill([], [], facecolor="white", edgecolor="0.7", label="do not reject")
    for text, d, style in zip(observed, ds, OBSERVED_DASHES, strict=False):
        axes.axvline(d, color="black", linestyle=style, label=f"observed d = {text}")
    axes.grid(False)
    axes.set(xlabel="d", ylabel="density", xlim=(left, right), ylim=(0, 1.08 * max(heights)))
