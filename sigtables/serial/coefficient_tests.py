"""The tests of Anderson and Anderson and of Koopmans on a series, with their maximum-likelihood estimates."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from sigtables.arguments import Number, choice, exact, level, whole
from sigtables.errors import SigtablesError
from sigtables.ratio.law import Law
from sigtables.serial import anderson, laws
from sigtables.serial.durbin_watson import ALTERNATIVES
from sigtables.serial.outcome import SerialResult, coefficient_p_value, exact_null, require_variation
from sigtables.serial.regression import EPS, PERFECT_FIT, computing_error
from sigtables.series import Floats, as_series, decimal_places


@dataclass(frozen=True, kw_only=True)
class KoopmansResult(SerialResult):
    """`statistic` is r; `rho` and `sigma` are the maximum-likelihood estimates."""

    rho: float
    sigma: float


@dataclass(frozen=True, kw_only=True)
class AndersonResult(SerialResult):
    """`statistic` is R; `rho` and `sigma` are the maximum-likelihood estimates."""

    rho: float
    sigma: float
    coefficients: tuple[float, ...]  # the mean, then cosine and sine from the longest period down; time counts from 1
    _terms: tuple[str, ...] = field(repr=False, compare=False)


def _root(falling: Callable[[float], float]) -> float:
    """Where a function changes from positive to negative on (−1, 1), or the end that it never reaches."""
    low, high = -1.0, 1.0
    for _ in range(80):
        middle = (low + high) / 2
        low, high = (middle, high) if falling(middle) > 0 else (low, middle)
    return high


def _deviations(series: Floats, origin: Fraction) -> tuple[Floats, float]:
    """series − origin in units of its largest, and that unit. Decimals are subtracted as written."""
    if max(np.abs(series).max(), abs(origin)) > 1e280:
        raise SigtablesError("a value is past the limit of 1e280; rescale the series")
    places = decimal_places(series)
    scale = 10 ** (places or 0)
    shifted = (series if places is None else np.rint(series * scale)) - float(origin * scale)
    unit = float(np.abs(shifted).max())
    return shifted / unit, unit / scale


def _outcome(law: Law, r: float, noise: float, residuals: Floats, alternative: str, alpha: Number) -> dict[str, Any]:
    """The fields that both tests have. `noise` is the relative error of the residuals."""
    error = 2 * EPS * abs(r) + 4 * noise / math.sqrt(len(residuals))
    return {
        "N": len(residuals),
        "statistic": r,
        "alternative": choice(alternative, "alternative", ALTERNATIVES),
        "alpha": float(level(alpha)),
        "method": "exact",
        "_probability": coefficient_p_value(law, r, error, alternative),
        "_series": residuals,
        "_null": partial(exact_null, law),
    }


def anderson_test(
    y: Any,
    *,
    periods: Number | Iterable[Number] = (),
    seasonal: int | None = None,
    lag: int = 1,
    alternative: str = "positive",
    alpha: Number = 0.05,
) -> AndersonResult:
    """Test the circular serial correlation of y about its mean and a Fourier series.

    Give the `periods` to fit, or `seasonal` for every harmonic of so many seasons, which is the same as removing each
    season's mean. `alternative` is 'positive', 'negative' or 'two-sided'.
    """
    series, fit, lag = as_series(y, "y"), anderson.Fit.of(periods, seasonal), whole(lag, "lag", 1)
    require_variation(series, 4)
    N = whole(len(series), "N", 4, anderson.MAX_N)
    if N % fit.cycle:
        raise SigtablesError(
            f"the last cycle is incomplete: {N} observations are not a multiple of {fit.cycle}; "
            f"drop {N % fit.cycle} of them, or use `test dw --seasonal {fit.cycle}`, which takes any length"
        )
    if not anderson.exists(fit, N, lag):
        raise anderson.too_few(fit, N, lag)
    x, unit = _deviations(series, exact(series[0], "y"))
    transform = np.fft.rfft(x)
    terms, coefficients = ["mean"], [float(series[0] + x.mean() * unit)]
    for period, frequency in zip(fit.periods[::-1], fit.frequencies(N)[:0:-1], strict=True):
        wave = transform[frequency] * np.exp(-2j * math.pi * frequency / N) * unit / N  # (3), with i = 1…N
        terms += [f"cos, period {period}", f"sin, period {period}"][: 1 + (period > 2)]
        coefficients += [float(wave.real)] if period == 2 else [float(2 * wave.real), float(-2 * wave.imag)]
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
        coefficients=tuple(coefficients),
        _terms=tuple(terms),
        **_outcome(laws.anderson_law(fit, [N], lag, Fraction(0), "exact"), R, noise, e * unit, alternative, alpha),
    )


def koopmans_test(y: Any, *, mean: Number = 0, alternative: str = "positive", alpha: Number = 0.05) -> KoopmansResult:
    """Test the non-circular serial correlation of y about a mean that is known, not estimated.

    `alternative` is 'positive', 'negative' or 'two-sided'.
    """
    series, origin = as_series(y, "y"), exact(mean, "mean")
    require_variation(series, 2)
    N = whole(len(series), "N", 2, anderson.MAX_N)
    x, unit = _deviations(series, origin)
    ends, products, inner = x[0] ** 2 + x[-1] ** 2, float(np.sum(x[1:] * x[:-1])), float(np.sum(x[1:-1] ** 2))  # (10)

    def variance(rho: float) -> float:
        return max(ends - 2 * rho * products + (1 + rho * rho) * inner, 0) / N  # (12)

    rho = _root(lambda rho: (products - rho * inner) * (1 - rho * rho) - rho * variance(rho))  # (11)
    note = (
        f"The series averages {series.mean():.6g}, far from the mean of {float(origin):.6g} that the test takes as "
        "known; a wrong mean looks like positive correlation."
    )
    r = float(products / (ends + inner))
    return KoopmansResult(
        test="koopmans",
        rho=rho,
        sigma=unit * math.sqrt(variance(rho)),
        notes=(note,) * bool(abs(x.mean()) > x.std() * max(1, 4 / math.sqrt(N))),
        **_outcome(laws.koopmans_law([N], "exact"), r, EPS, x * unit, alternative, alpha),
    )
