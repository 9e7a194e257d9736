"""The tests of Anderson and Anderson and of Koopmans on a series, with their maximum-likelihood estimates."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from sigtables.core.arguments import Number, as_alpha, as_choice, as_fraction, as_int
from sigtables.core.arrays import Floats, decimal_places
from sigtables.core.errors import SigtablesError
from sigtables.ratio.distribution import DistributionBatch
from sigtables.regression.input_precision import EPS, computing_error
from sigtables.regression.least_squares import PERFECT_FIT
from sigtables.serial import anderson, distributions
from sigtables.serial.durbin_watson import ALTERNATIVES
from sigtables.stattests.serial_correlation import (
    SerialResult,
    coefficient_p_value,
    confidence_level,
    exact_null,
    limit_fields,
    require_variation,
)
from sigtables.timeline.from_python import timed_series
from sigtables.timeline.timeline import Timeline

BISECTIONS = 80  # halve (−1, 1) to below the spacing of doubles near any estimate that matters
LARGEST_VALUE = 1e280  # leaves room to scale by 10²² and subtract


@dataclass(frozen=True, kw_only=True)
class KoopmansResult(SerialResult):
    """What `koopmans_test` returns.

    Attributes
    ----------
    statistic, pvalue, log10_p : float
        r and its exact p-value. `pvalue` may underflow to 0; `log10_p` does not.
    rho, sigma : float
        Maximum-likelihood estimates of the correlation, and of the deviation of the innovations.
    rho_low, rho_median, rho_high : float or None
        With `confidence`, the exact limits for ρ and its median-unbiased estimate.
    notes : tuple of str
        Warnings and caveats.

    Examples
    --------
    >>> import sigtables
    >>> round(sigtables.koopmans_test([1, 2, 1, -1, -2, -1, 0, 1]).statistic, 3)
    0.538
    """

    rho: float
    sigma: float


@dataclass(frozen=True, kw_only=True)
class AndersonResult(SerialResult):
    """What `anderson_test` returns.

    Attributes
    ----------
    statistic, pvalue, log10_p : float
        R and its exact p-value. `pvalue` may underflow to 0; `log10_p` does not.
    rho, sigma : float
        Maximum-likelihood estimates of the correlation, and of the deviation of the innovations.
    coefficients : tuple of float
        The mean, then cosine and sine from the longest period down, with time counted from 1.
    rho_low, rho_median, rho_high : float or None
        With `confidence`, the exact limits for ρ and its median-unbiased estimate.
    notes : tuple of str
        Warnings and caveats.

    Examples
    --------
    >>> import sigtables
    >>> sigtables.anderson_test([1, 3, 4, 6, 5, 4, 2, 1]).coefficients
    (3.25,)
    """

    rho: float
    sigma: float
    coefficients: tuple[float, ...]
    _terms: tuple[str, ...] = field(repr=False, compare=False)


def _root(falling: Callable[[float], float]) -> float:
    """Where a function changes from positive to negative on (−1, 1), or the end that it never reaches."""
    low, high = -1.0, 1.0
    for _ in range(BISECTIONS):
        middle = (low + high) / 2
        low, high = (middle, high) if falling(middle) > 0 else (low, middle)
    return high


def _deviations(series: Floats, origin: Fraction) -> tuple[Floats, float]:
    """series − origin in units of its largest, and that unit. Decimals are subtracted as written."""
    if max(np.abs(series).max(), abs(origin)) > LARGEST_VALUE:
        raise SigtablesError("a value is past the limit of 1e280; rescale the series")
    places = decimal_places(series)
    scale = 10 ** (places or 0)
    shifted = (series if places is None else np.rint(series * scale)) - float(origin * scale)
    unit = float(np.abs(shifted).max())
    return shifted / unit, unit / scale


def _outcome(
    distribution: DistributionBatch, r: float, noise: float, residuals: Floats, alternative: str, alpha: Fraction
) -> dict[str, Any]:
    """The fields that both tests have. `noise` is the relative error of the residuals."""
    error = 2 * EPS * abs(r) + 4 * noise / math.sqrt(len(residuals))
    return {
        "N": len(residuals),
        "statistic": r,
        "alternative": alternative,
        "alpha": float(alpha),
        "method": "exact",
        "_probability": coefficient_p_value(distribution, r, error, alternative),
        "_series": residuals,
        "_null": partial(exact_null, distribution),
    }


def _require_no_gap(timeline: Timeline, seasons: int | None, confidence: Fraction | None) -> None:
    """These distributions know only consecutive periods. A gap is let pass, with a note, where it only joins two rows."""
    message_style, gap = timeline.message_style, timeline.first_break(timeline.times)
    dw = message_style.test("dw")
    if gap and timeline.is_spaced:
        raise SigtablesError(
            f"the series has a gap before {gap}, which this test cannot allow for; use {dw}, which can"
        )
    if seasons and (shift := timeline.first_break(timeline.season_clock(seasons))):
        raise SigtablesError(
            f"a gap or a change of the clock before {shift} would shift every later season; "
            f"fill it in, or use {dw} with {message_style.option('seasonal', str(seasons))}. "
            f"With {message_style.option('no-time')} any dates are ignored"
        )
    if gap and confidence:
        raise SigtablesError(f"the series has a gap before {gap}, which these limits cannot allow for; use {dw}")


def _time_fields(
    timeline: Timeline, notes: Sequence[str] = (), doubts: Sequence[str] = (), fits_time: bool = False
) -> dict[str, Any]:
    across_gaps = ""
    if timeline.source and timeline.source.skip:
        remedy = (
            f"{timeline.message_style.test('dw')} with {timeline.message_style.option('time', timeline.source.name)}"
        )
        across_gaps = f"the rows on either side are taken as adjacent, which {remedy} avoids"
    return {
        "notes": (*timeline.notes, *timeline.notes_on_use(False, None, across_gaps), *notes),
        "_doubts": (*timeline.doubts_on_use(fits_time), *doubts),
        "_time": timeline.description,
    }


def _fourier_terms(fit: anderson.Fit, transform: Any, N: int) -> dict[str, float]:
    """The coefficients (3) of the cosines and sines, with i = 1…N, from the longest period down."""
    terms = {}
    for period, frequency in zip(fit.periods[::-1], fit.frequencies(N)[:0:-1], strict=True):
        wave = transform[frequency] * np.exp(-2j * math.pi * frequency / N) / N
        if period == 2:
            terms["cos, period 2"] = float(wave.real)
        else:
            terms[f"cos, period {period}"] = float(2 * wave.real)
            terms[f"sin, period {period}"] = float(-2 * wave.imag)
    return terms


def _anderson_limits(R: float, fit: anderson.Fit, N: int, lag: int, confidence: Fraction) -> Any:
    from sigtables.regression.confidence import anderson_limits

    return anderson_limits(R, fit, N, lag, confidence)


def _koopmans_limits(r: float, N: int, confidence: Fraction) -> Any:
    from sigtables.regression.confidence import koopmans_limits

    return koopmans_limits(r, N, confidence)


def anderson_test(
    y: Any,
    *,
    periods: Number | Iterable[Number] = (),
    seasonal: int | None = None,
    lag: int = 1,
    alternative: str = "positive",
    alpha: Number = 0.05,
    time: Any = None,
    confidence: Number | None = None,
) -> AndersonResult:
    """Test the circular serial correlation of y about its mean and a Fourier series.

    Parameters
    ----------
    y : array_like
        The series, in whole cycles of every period.
    periods : number or sequence of numbers
        The periods to fit, such as [12, 6, 4].
    seasonal : int, optional
        Fit every harmonic of so many seasons, which is the same as removing each season's mean.
    lag : int
    alternative : {'positive', 'negative', 'two-sided'}
    alpha : number
        The level of significance, recorded in the result.
    time : array_like, tuple of them, or False, optional
        Numbers or dates to sort the rows by, which must leave no gap. False ignores an index of dates.
    confidence : number, optional
        Also find exact limits for ρ at this level, such as 0.95.

    Returns
    -------
    AndersonResult

    Examples
    --------
    >>> import sigtables
    >>> round(sigtables.anderson_test([1, 3, 4, 6, 5, 4, 2, 1], periods=2).statistic, 3)
    0.696
    """
    significance, alternative = as_alpha(alpha), as_choice(alternative, "alternative", ALTERNATIVES)
    fit, lag, coverage = anderson.Fit.of(periods, seasonal), as_int(lag, "lag", 1), confidence_level(confidence)
    series, timeline = timed_series(y, "y", time)
    _require_no_gap(timeline, fit.cycle if fit.periods and fit.cycle <= len(series) else None, coverage)
    require_variation(series, 4)
    N = as_int(len(series), "N", 4, anderson.MAX_N)
    if N % fit.cycle:
        raise SigtablesError(
            f"the last cycle is incomplete: {N} observations are not a multiple of {fit.cycle}; "
            f"drop {N % fit.cycle} of them, or use `test dw --seasonal {fit.cycle}`, which takes any length"
        )
    if not anderson.exists(fit, N, lag):
        raise anderson.too_few(fit, N, lag)
    x, unit = _deviations(series, as_fraction(series[0], "y"))
    transform = np.fft.rfft(x)
    terms = {"mean": float(series[0] + x.mean() * unit)} | _fourier_terms(fit, transform * unit, N)
    transform[fit.frequencies(N)] = 0
    e = np.fft.irfft(transform, N)
    squares = float(np.sum(e * e))
    if math.sqrt(squares) <= 8 * EPS * np.linalg.norm(series / unit) + computing_error(x):
        raise SigtablesError(PERFECT_FIT)
    R = float(np.sum(e * np.roll(e, lag))) / squares
    p = N // math.gcd(N, lag)
    rho = _root(lambda rho: R * (1 + rho**p) - rho - rho ** (p - 1))  # (36), (37)
    noise = 2 * EPS * float(np.linalg.norm(x)) / math.sqrt(squares)
    return AndersonResult(
        test="anderson",
        rho=rho,
        sigma=unit * math.sqrt(squares / N * max(1 + rho * rho - 2 * rho * R, 0)),  # (35)
        coefficients=tuple(terms.values()),
        _terms=tuple(terms),
        **_outcome(
            distributions.anderson_distribution(fit, [N], lag, Fraction(0), "exact"),
            R,
            noise,
            e * unit,
            alternative,
            significance,
        ),
        **_time_fields(timeline, fits_time=bool(fit.periods)),
        **limit_fields(coverage, partial(_anderson_limits, R, fit, N, lag)),
    )


def koopmans_test(
    y: Any,
    *,
    mean: Number = 0,
    alternative: str = "positive",
    alpha: Number = 0.05,
    time: Any = None,
    confidence: Number | None = None,
) -> KoopmansResult:
    """Test the non-circular serial correlation of y about a mean that is known, not estimated.

    Parameters
    ----------
    y : array_like
        The series.
    mean : number
        Its mean, known beforehand.
    alternative : {'positive', 'negative', 'two-sided'}
    alpha : number
        The level of significance, recorded in the result.
    time : array_like, tuple of them, or False, optional
        Numbers or dates to sort the rows by, which must leave no gap. False ignores an index of dates.
    confidence : number, optional
        Also find exact limits for ρ at this level, such as 0.95.

    Returns
    -------
    KoopmansResult

    Examples
    --------
    >>> import sigtables
    >>> round(sigtables.koopmans_test([6, 7, 6, 4, 3, 4, 5, 6], mean=5).pvalue, 4)
    0.0323
    """
    significance, alternative = as_alpha(alpha), as_choice(alternative, "alternative", ALTERNATIVES)
    origin, coverage = as_fraction(mean, "mean"), confidence_level(confidence)
    series, timeline = timed_series(y, "y", time)
    _require_no_gap(timeline, None, coverage)
    require_variation(series, 2)
    N = as_int(len(series), "N", 2, anderson.MAX_N)
    x, unit = _deviations(series, origin)
    # The three sums of (10).
    ends = x[0] ** 2 + x[-1] ** 2
    products = float(np.sum(x[1:] * x[:-1]))
    inner = float(np.sum(x[1:-1] ** 2))

    def variance(rho: float) -> float:
        return max(ends - 2 * rho * products + (1 + rho * rho) * inner, 0) / N  # (12)

    rho = _root(lambda rho: (products - rho * inner) * (1 - rho * rho) - rho * variance(rho))  # (11)
    notes = []
    if abs(x.mean()) > x.std() * max(1, 4 / math.sqrt(N)):  # a whole deviation off, and four standard errors
        notes.append(
            f"The series averages {series.mean():.6g}, far from the mean of {float(origin):.6g} that the test takes as "
            "known; a wrong mean looks like positive correlation."
        )
    r = float(products / (ends + inner))
    return KoopmansResult(
        test="koopmans",
        rho=rho,
        sigma=unit * math.sqrt(variance(rho)),
        **_outcome(distributions.koopmans_distribution([N], "exact"), r, EPS, x * unit, alternative, significance),
        **_time_fields(timeline, notes, ["the series is far from the mean that was given"] if notes else []),
        **limit_fields(coverage, partial(_koopmans_limits, r, N)),
    )
