"""A law for each statistic and method, from arguments that have been checked."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction

import numpy as np

from sigtables.arguments import Number, exact, written_size
from sigtables.errors import SigtablesError
from sigtables.ratio.approximations import Beta, Normal
from sigtables.ratio.law import Law, RatioLaw
from sigtables.ratio.spectra import Listed, Spectrum
from sigtables.serial import anderson, koopmans, leipnik

MAX_ROOTS = 10**6
MAX_ROOT_BITS = 2 * 10**9


def least_N(method: str) -> int:
    """For Koopmans and Leipnik. The smoothed densities are derived for three observations or more."""
    return 3 if method == "smoothed" else 2


def _by_method(spectrum: Spectrum, method: str) -> Law:
    if method == "normal":
        return Normal.to(spectrum)
    return RatioLaw(Beta.to(spectrum) if method == "beta" else spectrum)


def anderson_law(fit: anderson.Fit, sizes: Sequence[int], lag: int, rho: Fraction, method: str) -> Law:
    return _by_method(anderson.spectrum(fit, sizes, lag, rho), method)


def koopmans_law(sizes: Sequence[int], method: str) -> Law:
    if method == "smoothed":
        return RatioLaw(koopmans.spectrum(np.array(sizes), True), dips=True)
    return _by_method(koopmans.spectrum(np.array(sizes), False), method)


def leipnik_law(sizes: Sequence[int], rho: Fraction, method: str) -> Law:
    return RatioLaw(leipnik.spectrum(np.array(sizes), rho, method == "smoothed"))


def ratio_law(roots: Iterable[Number]) -> Law:
    """Any roots. They are shifted and scaled exactly, so that doubles can tell apart 1 and 1 + 1e-20."""
    spellings = Counter(roots)
    if spellings.total() > MAX_ROOTS:
        raise SigtablesError(f"{spellings.total():,} roots are past the limit of {MAX_ROOTS:,}")
    numbers = [exact(root, "root") for root in spellings]
    denominator = 1
    for each in {number.denominator for number in numbers}:
        denominator = math.lcm(denominator, each)
        if denominator.bit_length() * len(numbers) > MAX_ROOT_BITS:
            raise SigtablesError(
                "the roots have too many digits or different denominators; write them as shorter decimals"
            )
    counts: Counter[int] = Counter()
    for number, count in zip(numbers, spellings.values(), strict=True):
        counts[number.numerator * (denominator // number.denominator)] += count
    if len(counts) < 2:
        raise SigtablesError("the ratio cannot vary unless at least two of its roots differ")
    low, high = min(counts), max(counts)
    # Shifting by an end would blur the other one, so it is done only where the roots huddle far from 0.
    offset = low if max(-low, high) > 4 * (high - low) else 0
    scale = 1 << max(offset - low, high - offset).bit_length()
    longest = written_size(
        max(abs(number.numerator) for number in numbers), max(number.denominator for number in numbers)
    )
    spectrum = Listed({root - offset: count for root, count in counts.items()}, scale, longest + 6)
    return RatioLaw(spectrum, Fraction(offset, denominator), Fraction(scale, denominator))
