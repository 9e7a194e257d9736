"""What every distribution does with its arguments: scalars or arrays in, doubles or settled decimals out."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from sigtables.arguments import MAX_DIGITS, choice, exact, whole, written
from sigtables.errors import SigtablesError
from sigtables.rounding import Interval, Real, UnsettledError, fixed, from_mpmath, significant, to_float, to_log, to_mpf

# A float for a scalar and an array of floats for an array; with `digits`, a Decimal or an array of them.
Answer = Any

Points = Sequence[Fraction]


def _checked(digits: int | None, least: int = 0) -> int | None:
    return None if digits is None else whole(digits, "digits", least, MAX_DIGITS)


def answer(real: Real, digits: int | None) -> Any:
    """A double, or so many decimal places."""
    places = _checked(digits)
    return to_float(real) if places is None else Decimal(fixed(real, places))


def _over(
    values: Any, name: str, special: dict[Any, Any], compute: Callable[[Points], Sequence[Any]], digits: int | None
) -> Answer:
    """Apply `compute` to each element as an exact number, except those whose answers are `special`."""
    array = np.asarray(values, dtype=None if hasattr(values, "dtype") else object)
    points = [x if x in (math.inf, -math.inf) else exact(x, name) for x in array.ravel()]
    computed = iter(compute([x for x in points if x not in special]))
    kind = float if digits is None else Decimal
    answers = np.array([kind(special[x] if x in special else next(computed)) for x in points], dtype=kind)
    return answers.reshape(array.shape) if array.ndim else kind(answers[0])


class Distribution(ABC):
    """The methods that all the distributions share.

    Arguments are numbers, decimal strings or arrays of them; a float means the decimal that it prints as. Answers are
    doubles, unless `digits` asks for Decimals in which every digit is right: so many significant digits of a
    probability or density, and so many decimal places of anything else.
    """

    _arguments: dict[str, Any]

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{name}={value!r}' for name, value in self._arguments.items())})"

    @abstractmethod
    def _log_tails(self, points: Points, upper: bool) -> Sequence[float]: ...

    @abstractmethod
    def _tails(self, points: Points, upper: bool, digits: int | None) -> Sequence[Any]: ...

    @abstractmethod
    def _points(self, levels: Points, digits: int | None) -> Sequence[Any]:
        """Where the upper tail falls to each level."""

    @abstractmethod
    def _moment(self, order: int) -> Real:
        """The mean (0), variance (1), skewness (2) or excess kurtosis (3)."""

    @abstractmethod
    def support(self) -> tuple[float, float]:
        """The least and greatest values."""

    def _either_tail(self, x: Any, upper: bool, digits: int | None) -> Answer:
        digits, ends = _checked(digits, 1), {math.inf: 1 - upper, -math.inf: int(upper)}
        return _over(x, "x", ends, partial(self._tails, upper=upper, digits=digits), digits)

    def _either_log(self, x: Any, upper: bool) -> Answer:
        ends = {math.inf: -math.inf if upper else 0, -math.inf: 0 if upper else -math.inf}
        return _over(x, "x", ends, partial(self._log_tails, upper=upper), None)

    def _either_point(self, q: Any, upper: bool, digits: int | None) -> Answer:
        def compute(levels: Points) -> Sequence[Any]:
            for each in levels:
                if not 0 < each < 1:
                    shown = written(each) if isinstance(each, Fraction) else each
                    raise SigtablesError(f"the probability {shown} is not strictly between 0 and 1")
            return self._points([each if upper else 1 - each for each in levels], digits)

        digits = _checked(digits)
        ends = dict(zip((1, 0) if upper else (0, 1), self.support(), strict=True)) if digits is None else {}
        return _over(q, "the probability", ends, compute, digits)

    def _per_point(self, x: Any, compute: Callable[[Points, int | None], Sequence[Any]], digits: int | None) -> Answer:
        digits = _checked(digits, 1)
        return _over(x, "x", {math.inf: 0, -math.inf: 0}, lambda points: compute(points, digits), digits)

    def cdf(self, x: Any, *, digits: int | None = None) -> Answer:
        """P(X ≤ x)."""
        return self._either_tail(x, False, digits)

    def sf(self, x: Any, *, digits: int | None = None) -> Answer:
        """P(X > x)."""
        return self._either_tail(x, True, digits)

    def logcdf(self, x: Any) -> Answer:
        """log P(X ≤ x), which does not underflow."""
        return self._either_log(x, False)

    def logsf(self, x: Any) -> Answer:
        """log P(X > x), which does not underflow."""
        return self._either_log(x, True)

    def ppf(self, q: Any, *, digits: int | None = None) -> Answer:
        """The least x with P(X ≤ x) ≥ q."""
        return self._either_point(q, False, digits)

    def isf(self, q: Any, *, digits: int | None = None) -> Answer:
        """The least x with P(X > x) ≤ q."""
        return self._either_point(q, True, digits)

    def mean(self, *, digits: int | None = None) -> Answer:
        return answer(self._moment(0), digits)

    def var(self, *, digits: int | None = None) -> Answer:
        return answer(self._moment(1), digits)

    def std(self, *, digits: int | None = None) -> Answer:
        return answer(function_of(lambda mp, variance: mp.sqrt(variance), self._moment(1)), digits)

    def stats(self, moments: str = "mv", *, digits: int | None = None) -> tuple[Answer, ...]:
        """Those of the mean, variance, skewness and excess kurtosis that the letters m, v, s and k name."""
        orders = sorted({"mvsk".index(choice(letter, "moment", "mvsk")) for letter in moments})
        return tuple(answer(self._moment(order), digits) for order in orders)


class RealDistribution(Distribution):
    """One whose values come one at a time, as Reals."""

    @abstractmethod
    def _tail(self, x: Fraction, upper: bool) -> Real:
        """P(X > x), or P(X ≤ x)."""

    @abstractmethod
    def _point(self, alpha: Fraction) -> Real:
        """The least x with P(X > x) ≤ α."""

    def _log_tails(self, points: Points, upper: bool) -> Sequence[float]:
        tails = [self._tail(x, upper) for x in points]
        if any(isinstance(tail, Interval) and tail.low == 0 for tail in tails):
            raise UnsettledError("this probability is below the absolute error of the method, so it has no logarithm")
        return [to_log(tail) for tail in tails]

    def _tails(self, points: Points, upper: bool, digits: int | None) -> Sequence[Any]:
        return self._probabilities([self._tail(x, upper) for x in points], digits)

    def _points(self, levels: Points, digits: int | None) -> Sequence[Any]:
        return [answer(self._point(alpha), digits) for alpha in levels]

    @staticmethod
    def _probabilities(reals: Sequence[Real], digits: int | None) -> Sequence[Any]:
        return [to_float(real) if digits is None else significant(real, digits) for real in reals]

    def _each_point(self, x: Any, real_at: Callable[[Fraction], Real], digits: int | None) -> Answer:
        return self._per_point(
            x, lambda points, digits: self._probabilities(list(map(real_at, points)), digits), digits
        )


def function_of(formula: Callable[[Any, Any], Any], real: Real) -> Real:
    """formula(mpmath context, real), for a smooth formula of a number that can be had to any digits."""

    def compute(mp: Any) -> Any:
        if isinstance(real, Fraction):
            return formula(mp, to_mpf(mp, real))
        return formula(mp, mp.mpf(str((real if isinstance(real, Interval) else real(mp.dps)).middle)))

    return from_mpmath(compute)


def shape_moment(order: int, mean: Fraction, variance: Fraction, third: Fraction, fourth_cumulant: Fraction) -> Real:
    """`Distribution._moment` from exact cumulants."""
    if order == 2:
        return function_of(lambda mp, square: mp.sqrt(square) * (1 if third > 0 else -1), third**2 / variance**3)
    return (mean, variance, third, fourth_cumulant / variance**2)[order]
