"""Numbers defined exactly, and what a table may claim about them. All are plain data, and none needs flint."""

from dataclasses import dataclass, replace
from enum import StrEnum
from fractions import Fraction

from sigtables.proof.distributions import ZERO, Anderson, Bound, Leipnik, ProverDistribution, ProverRatio, require

MOMENTS = ("mean", "variance", "skewness", "excess_kurtosis")
MOMENT_LIMITS = ("mean_min", "mean_max", "variance_min", "variance_max")
DURATIONS = ("p1", "p2", "p3", "p4", "p5", "p6", "mean", "variance")


def _require_level(alpha: Fraction) -> None:
    require(0 < alpha < 1, "alpha must lie strictly between 0 and 1")


@dataclass(frozen=True)
class Tail:
    """P(X > x) if `upper`, and otherwise P(X < x)."""

    distribution: ProverDistribution
    x: Fraction
    upper: bool


@dataclass(frozen=True)
class Quantile:
    """The x whose tail is α."""

    distribution: ProverDistribution
    alpha: Fraction
    upper: bool

    def __post_init__(self) -> None:
        _require_level(self.alpha)


@dataclass(frozen=True)
class TwoSided:
    """Twice the smaller of two tails, or 1 if that is less."""

    first: Tail
    second: Tail


@dataclass(frozen=True)
class Power:
    """The probability under `alternative` of exceeding the upper α point of `null`, the same statistic at ρ = 0."""

    null: ProverRatio
    alternative: ProverRatio
    alpha: Fraction

    def __post_init__(self) -> None:
        _require_level(self.alpha)
        distribution = self.alternative
        at_zero = replace(distribution, rho=ZERO) if isinstance(distribution, Anderson | Leipnik) else distribution
        require(self.null == at_zero, "the null distribution must be the alternative at rho = 0")


@dataclass(frozen=True)
class UnbiasedPoint:
    """The lower or upper point of the type B₁ test of total size α. The distribution has ρ = 0."""

    distribution: ProverRatio
    alpha: Fraction
    upper: bool

    def __post_init__(self) -> None:
        _require_level(self.alpha)
        require(self.distribution.rho == 0, "a type B1 point needs rho = 0")


@dataclass(frozen=True)
class Moment:
    """The mean, variance, skewness or excess_kurtosis."""

    distribution: ProverDistribution
    name: str

    def __post_init__(self) -> None:
        require(self.name in MOMENTS, "the moment is unknown")


@dataclass(frozen=True)
class MomentLimit:
    """The mean_min, mean_max, variance_min or variance_max of d, over designs with a constant and k regressors."""

    N: int
    k: int
    name: str

    def __post_init__(self) -> None:
        require(
            self.name in MOMENT_LIMITS and 0 <= self.k <= self.N - 3, "the limit is unknown, or k is not 0 to N - 3"
        )


@dataclass(frozen=True)
class ChiSquareTail:
    """P(χ² ≥ x) on 2½ degrees of freedom."""

    x: Fraction


@dataclass(frozen=True)
class ChiSquarePoint:
    """The x with P(χ² ≥ x) = α on 2½ degrees of freedom."""

    alpha: Fraction

    def __post_init__(self) -> None:
        _require_level(self.alpha)


@dataclass(frozen=True)
class RuleTail:
    """The probability that Wallis and Moore's 1941 rule gives to χp² = x."""

    x: Fraction


@dataclass(frozen=True)
class NormalTurning:
    """The normal column of Wallis and Moore's Table 6, for t turning points."""

    N: int
    t: int

    def __post_init__(self) -> None:
        require(self.N >= 3, "N must be at least 3")


@dataclass(frozen=True)
class Duration:
    """The share p1…p6, or the mean or variance, of the durations of phases. N may be math.inf."""

    N: int | float
    name: str
    incomplete: bool = False

    def __post_init__(self) -> None:
        require(self.name in DURATIONS and self.N >= 4, "the quantity is unknown, or N is below 4")


Quantity = (
    Fraction
    | Tail
    | Quantile
    | TwoSided
    | Power
    | UnbiasedPoint
    | Moment
    | MomentLimit
    | ChiSquareTail
    | ChiSquarePoint
    | RuleTail
    | NormalTurning
    | Duration
)


@dataclass(frozen=True)
class Fixed:
    """The quantity, rounded half to even to as many decimal places as the text has, is the text."""

    quantity: Quantity
    text: str


@dataclass(frozen=True)
class Significant:
    """The same, to as many significant digits as the text has. A text of 0 claims exactly 0."""

    quantity: Quantity
    text: str


@dataclass(frozen=True)
class AtMost:
    """quantity ≤ limit."""

    quantity: Quantity
    limit: Fraction


@dataclass(frozen=True)
class Above:
    """quantity > limit."""

    quantity: Quantity
    limit: Fraction


@dataclass(frozen=True)
class AllOf:
    """Several claims that stand behind one cell."""

    claims: tuple["Claim", ...]


Claim = Fixed | Significant | AtMost | Above | AllOf


class Outcome(StrEnum):
    """What became of a claim. An undecided claim may be true or false."""

    PROVED = "proved"
    REFUTED = "refuted"
    UNDECIDED = "undecided"


def p_range(dL: Bound, dU: Bound, d: Fraction, alternative: str) -> tuple[Quantity, Quantity]:
    """p_min and p_max of an observed d. The distributions bound d itself, not 4 − d, whatever the alternative."""
    positive = Tail(dU, d, upper=False), Tail(dL, d, upper=False)
    negative = Tail(dL, d, upper=True), Tail(dU, d, upper=True)
    two_sided = TwoSided(positive[0], negative[0]), TwoSided(positive[1], negative[1])
    ranges: dict[str, tuple[Quantity, Quantity]] = {"positive": positive, "negative": negative, "two-sided": two_sided}
    return ranges[alternative]


def verdict(p_min: Quantity, p_max: Quantity, alpha: Fraction, text: str) -> Claim:
    """That the bounds test at level α ends in `text`: reject, retain or inconclusive."""
    claims: dict[str, Claim] = {
        "reject": AtMost(p_max, alpha),
        "retain": Above(p_min, alpha),
        "inconclusive": AllOf((AtMost(p_min, alpha), Above(p_max, alpha))),
    }
    return claims[text]


def size_1941(
    alpha: Fraction, retained: Fraction | None, rejected: Fraction | None, size: Fraction, text: str
) -> Claim:
    """That the 1941 rule at level α has the size `text`.

    `retained` and `rejected` are neighbouring values of χp², None past either end, and `size` is P(χp² ≥ rejected).
    By lemma "Falling rule", these two values settle all others.
    """
    claims: list[Claim] = [Fixed(size, text)]
    if retained is not None:
        claims.append(Above(RuleTail(retained), alpha))
    if rejected is not None:
        claims.append(AtMost(RuleTail(rejected), alpha))
    return AllOf(tuple(claims))
