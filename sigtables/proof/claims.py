"""Exactly defined quantities, and the claims that a table makes about them. They are plain data and need no flint."""

from dataclasses import dataclass, replace
from enum import StrEnum
from fractions import Fraction

from sigtables.proof.distributions import ZERO, Anderson, Bound, Leipnik, ProverDistribution, ProverRatio, require

MOMENTS = ("mean", "variance", "skewness", "excess_kurtosis")
MOMENT_LIMITS = ("mean_min", "mean_max", "variance_min", "variance_max")
DURATIONS = ("p1", "p2", "p3", "p4", "p5", "p6", "mean", "variance")


def _require_alpha(alpha: Fraction) -> None:
    require(0 < alpha < 1, "alpha must lie strictly between 0 and 1")


@dataclass(frozen=True)
class Tail:
    """P(X > x) if `upper`, and otherwise P(X < x)."""

    distribution: ProverDistribution
    x: Fraction
    upper: bool


@dataclass(frozen=True)
class Quantile:
    """The x whose upper or lower tail probability is α."""

    distribution: ProverDistribution
    alpha: Fraction
    upper: bool

    def __post_init__(self) -> None:
        _require_alpha(self.alpha)


@dataclass(frozen=True)
class TwoSided:
    """A two-sided p-value: twice the smaller of two tail probabilities, capped at 1."""

    first: Tail
    second: Tail


@dataclass(frozen=True)
class Power:
    """P(X > c) under `alternative`, where c is the upper α critical value of `null`, the same statistic at ρ = 0."""

    null: ProverRatio
    alternative: ProverRatio
    alpha: Fraction

    def __post_init__(self) -> None:
        _require_alpha(self.alpha)
        distribution = self.alternative
        at_zero = replace(distribution, rho=ZERO) if isinstance(distribution, Anderson | Leipnik) else distribution
        require(self.null == at_zero, "the null distribution must be the alternative at rho = 0")


@dataclass(frozen=True)
class UnbiasedCriticalValue:
    """The lower or upper critical value of the unbiased (type B₁) test of size α. The distribution has ρ = 0."""

    distribution: ProverRatio
    alpha: Fraction
    upper: bool

    def __post_init__(self) -> None:
        _require_alpha(self.alpha)
        require(self.distribution.rho == 0, "the critical values of an unbiased test need rho = 0")


@dataclass(frozen=True)
class Moment:
    """The mean, variance, skewness or excess_kurtosis."""

    distribution: ProverDistribution
    name: str

    def __post_init__(self) -> None:
        require(self.name in MOMENTS, f"unknown moment {self.name!r}")


@dataclass(frozen=True)
class MomentBound:
    """A bound on the mean or variance of d over all designs with a constant and k regressors."""

    N: int
    k: int
    name: str

    def __post_init__(self) -> None:
        require(self.name in MOMENT_LIMITS, f"unknown bound on a moment {self.name!r}")
        require(0 <= self.k <= self.N - 3, "k must be from 0 to N - 3")


@dataclass(frozen=True)
class ChiSquareTail:
    """P(χ² ≥ x) on 2½ degrees of freedom."""

    x: Fraction


@dataclass(frozen=True)
class ChiSquareQuantile:
    """The x with P(χ² ≥ x) = α on 2½ degrees of freedom."""

    alpha: Fraction

    def __post_init__(self) -> None:
        _require_alpha(self.alpha)


@dataclass(frozen=True)
class WallisMooreTail:
    """The Wallis–Moore approximation to P(χp² ≥ x)."""

    x: Fraction


@dataclass(frozen=True)
class NormalTurning:
    """The two-sided p-value of t turning points by the normal approximation (Wallis and Moore's Table 6)."""

    N: int
    t: int

    def __post_init__(self) -> None:
        require(self.N >= 3, "N must be at least 3")


@dataclass(frozen=True)
class Duration:
    """The proportion p1…p6 of phases of each duration, or the mean or variance of duration. N may be math.inf."""

    N: int | float
    name: str
    incomplete: bool = False

    def __post_init__(self) -> None:
        require(self.name in DURATIONS, f"unknown summary of durations {self.name!r}")
        require(self.N >= 4, "N must be at least 4")


Quantity = (
    Fraction
    | Tail
    | Quantile
    | TwoSided
    | Power
    | UnbiasedCriticalValue
    | Moment
    | MomentBound
    | ChiSquareTail
    | ChiSquareQuantile
    | WallisMooreTail
    | NormalTurning
    | Duration
)


@dataclass(frozen=True)
class Fixed:
    """The claim that `quantity`, rounded half to even to the decimal places of `text`, equals `text`."""

    quantity: Quantity
    text: str


@dataclass(frozen=True)
class Significant:
    """The claim that `quantity`, rounded to the significant digits of `text`, equals `text`. Zero is exact."""

    quantity: Quantity
    text: str


@dataclass(frozen=True)
class AtMost:
    """The claim that quantity ≤ threshold."""

    quantity: Quantity
    threshold: Fraction


@dataclass(frozen=True)
class Above:
    """The claim that quantity > threshold."""

    quantity: Quantity
    threshold: Fraction


@dataclass(frozen=True)
class AllOf:
    """The claim that all of `claims` hold."""

    claims: tuple["Claim", ...]


Claim = Fixed | Significant | AtMost | Above | AllOf


class Outcome(StrEnum):
    """The result of trying to prove a claim. An undecided claim may be true or false."""

    PROVED = "proved"
    REFUTED = "refuted"
    UNDECIDED = "undecided"


def p_range(dL: Bound, dU: Bound, d: Fraction, alternative: str) -> tuple[Quantity, Quantity]:
    """Return p_min and p_max for an observed d. `dL` and `dU` bound d, not 4 − d, for every alternative."""
    positive = Tail(dU, d, upper=False), Tail(dL, d, upper=False)
    negative = Tail(dL, d, upper=True), Tail(dU, d, upper=True)
    two_sided = TwoSided(positive[0], negative[0]), TwoSided(positive[1], negative[1])
    ranges: dict[str, tuple[Quantity, Quantity]] = {"positive": positive, "negative": negative, "two-sided": two_sided}
    return ranges[alternative]


def verdict(p_min: Quantity, p_max: Quantity, alpha: Fraction, text: str) -> Claim:
    """Return the claim that the bounds test at level α concludes `text`: "reject", "retain" or "inconclusive"."""
    claims: dict[str, Claim] = {
        "reject": AtMost(p_max, alpha),
        "retain": Above(p_min, alpha),
        "inconclusive": AllOf((AtMost(p_min, alpha), Above(p_max, alpha))),
    }
    return claims[text]


def size_1941(
    alpha: Fraction, not_rejected: Fraction | None, rejected: Fraction | None, size: Fraction, text: str
) -> Claim:
    """Return the claim that the Wallis–Moore approximation at nominal level α has the true size `text`.

    `not_rejected` and `rejected` are adjacent values of χp², or None beyond either end of the support, and `size` is
    P(χp² ≥ rejected). By lemma "Monotone approximation", these two values determine the decision at all others.
    """
    claims: list[Claim] = [Fixed(size, text)]
    if not_rejected is not None:
        claims.append(Above(WallisMooreTail(not_rejected), alpha))
    if rejected is not None:
        claims.append(AtMost(WallisMooreTail(rejected), alpha))
    return AllOf(tuple(claims))
