"""Build the distribution of each statistic by each method, from arguments that have already been checked."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction

import numpy as np

from sigtables.core.arguments import Number, as_fraction, digit_count
from sigtables.core.errors import SigtablesError
from sigtables.ratio.beta_and_normal import Beta, Normal
from sigtables.ratio.distribution import DistributionBatch, RatioDistribution
from sigtables.ratio.spectrum import RationalSpectrum, Spectrum
from sigtables.serial import anderson, koopmans, leipnik

MAX_ROOTS = 10**6
MAX_ROOT_BITS = 2 * 10**9  # for all the eigenvalues over their common denominator: 250 MB
# Eigenvalues further from 0 than this many times their range are shifted, or they would lose two bits.
SHIFT_THRESHOLD = 4
COUNT_DIGITS = 6  # the digits that a sum of MAX_ROOTS terms may lose


def least_N(method: str) -> int:
    """Return the least N for Koopmans's and Leipnik's statistics. The smoothed densities are derived for N ≥ 3."""
    return 3 if method == "smoothed" else 2


def _by_method(spectrum: Spectrum, method: str) -> DistributionBatch:
    if method == "normal":
        return Normal.to(spectrum)
    return RatioDistribution(Beta.to(spectrum) if method == "beta" else spectrum)


def anderson_distribution(
    fit: anderson.Fit, sizes: Sequence[int], lag: int, rho: Fraction, method: str
) -> DistributionBatch:
    return _by_method(anderson.spectrum(fit, sizes, lag, rho), method)


def koopmans_distribution(sizes: Sequence[int], method: str) -> DistributionBatch:
    if method == "smoothed":
        return RatioDistribution(koopmans.spectrum(np.array(sizes), smoothed=True), truncated=True)
    return _by_method(koopmans.spectrum(np.array(sizes), smoothed=False), method)


def leipnik_distribution(sizes: Sequence[int], rho: Fraction, method: str) -> DistributionBatch:
    return RatioDistribution(leipnik.spectrum(np.array(sizes), rho, method == "smoothed"))


def ratio_distribution(roots: Iterable[Number]) -> DistributionBatch:
    """Return the distribution for any eigenvalues. An exact shift and scaling lets doubles tell 1 from 1 + 1e-20."""
    numbers = _parse_and_count(list(roots))
    denominator = _common_denominator([number for number, _ in numbers])
    counts: Counter[int] = Counter()  # by numerator
    for number, count in numbers:
        counts[number.numerator * (denominator // number.denominator)] += count
    if len(counts) < 2:
        raise SigtablesError("the ratio is constant unless at least two of its eigenvalues (roots) differ")
    low, high = min(counts), max(counts)
    # Shifting by one end would cost the other its relative accuracy, so shift only a cluster that is far from 0.
    offset = low if max(-low, high) > SHIFT_THRESHOLD * (high - low) else 0
    scale = 1 << max(offset - low, high - offset).bit_length()  # a power of two that brings them within ±1
    longest_numerator = max(abs(number.numerator) for number, _ in numbers)
    longest_denominator = max(number.denominator for number, _ in numbers)
    digits_lost = digit_count(longest_numerator, longest_denominator) + COUNT_DIGITS
    spectrum = RationalSpectrum({root - offset: count for root, count in counts.items()}, scale, digits_lost)
    return RatioDistribution(spectrum, Fraction(offset, denominator), Fraction(scale, denominator))


def _parse_and_count(roots: list[Number]) -> list[tuple[Fraction, int]]:
    """Parse each distinct input once, and return it with the number of times that it occurs."""
    if len(roots) > MAX_ROOTS:
        raise SigtablesError(f"{len(roots):,} roots are past the limit of {MAX_ROOTS:,}")
    if not set(map(type, roots)) <= {str, int, float, np.float64, np.int64, Fraction}:
        roots = [as_fraction(root, "root") for root in roots]  # Counter would fail on a list, and take True for 1
    return [(as_fraction(spelling, "root"), count) for spelling, count in Counter(roots).items()]


def _common_denominator(numbers: list[Fraction]) -> int:
    denominator = 1
    for each in {number.denominator for number in numbers}:
        denominator = math.lcm(denominator, each)
        if denominator.bit_length() * len(numbers) > MAX_ROOT_BITS:
            raise SigtablesError(
                "the roots have too many digits or different denominators; write them as shorter decimals"
            )
    return denominator
