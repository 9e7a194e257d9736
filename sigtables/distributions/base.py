"""The methods that the distributions share, in terms of the few that each supplies."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

from numpy.typing import NDArray

from sigtables.core.arguments import as_choice, as_list, format_abbreviated
from sigtables.core.errors import SigtablesError
from sigtables.core.rounding import Interval, Real, from_mpmath, to_mpf
from sigtables.distributions.random_draws import Generator, generator_of, shape_of
from sigtables.distributions.vectorizing import Answer, Points, answer, figures, logarithms, over, places, probabilities

MEAN, VARIANCE, SKEWNESS, KURTOSIS = range(4)
MOMENT_LETTERS = "mvsk"

_REBUILT = ("_distribution", "_inversion", "_law")  # attributes that no pickle restores; the last is in old ones
_NONE_AT_INFINITY = {-math.inf: 0, math.inf: 0}
_LOG_NONE_AT_INFINITY = {-math.inf: -math.inf, math.inf: -math.inf}


class Distribution(ABC):
    """The methods that all the distributions share, named as in SciPy. Use one of its subclasses.

    Arguments are numbers, decimal strings or arrays of them; a float means the decimal that it prints as. Answers are
    doubles, unless `digits` asks for Decimals in which every digit is right: so many significant digits of a
    probability or density, and so many decimal places of anything else. Every distribution pickles.

    Examples
    --------
    >>> import sigtables
    >>> isinstance(sigtables.Koopmans(10), sigtables.Distribution)
    True
    """

    _arguments: dict[str, Any]

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{name}={value!r}' for name, value in self._arguments.items())})"

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in _REBUILT}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle holds the arguments, and the distribution is built from them again."""
        vars(self).update({name: value for name, value in state.items() if name not in _REBUILT})
        public = next(cls for cls in type(self).__mro__ if cls.__module__ == "sigtables")  # not a user's subclass
        public.__init__(self, **state["_arguments"])  # type: ignore[misc]

    @abstractmethod
    def _tails(self, points: Points, upper: bool, digits: int | None) -> Sequence[Any]:
        """P(X > x) if `upper`, and otherwise P(X ≤ x): doubles, or texts of so many significant digits."""

    @abstractmethod
    def _log_tails(self, points: Points, upper: bool) -> Sequence[float]:
        """Their logarithms."""

    @abstractmethod
    def _points(self, levels: Points, digits: int | None) -> Sequence[Any]:
        """Where the upper tail falls to each level."""

    @abstractmethod
    def _moment(self, order: int) -> Real:
        """The MEAN, VARIANCE, SKEWNESS or excess KURTOSIS."""

    @abstractmethod
    def _support(self) -> tuple[float, float]: ...

    @abstractmethod
    def _draws(self, count: int, generator: Generator) -> NDArray[Any]: ...

    def cdf(self, x: Any, *, digits: int | None = None) -> Answer:
        """P(X ≤ x).

        Parameters
        ----------
        x : number, str or array_like
            Where to evaluate it. A float means the decimal that it prints as.
        digits : int, optional
            Significant digits, from 1 to 100, every one of which is right.

        Returns
        -------
        float or ndarray
            Shaped like `x`. With `digits`, Decimals in place of floats.

        Examples
        --------
        >>> import sigtables
        >>> sigtables.Koopmans(10).cdf(0.3, digits=6)
        Decimal('0.854498')
        """
        digits = figures(digits)
        return over(x, "x", {-math.inf: 0, math.inf: 1}, partial(self._tails, upper=False, digits=digits), digits)

    def sf(self, x: Any, *, digits: int | None = None) -> Answer:
        """P(X > x), which keeps its digits however small it is.

        Parameters
        ----------
        x : number, str or array_like
            Where to evaluate it. A float means the decimal that it prints as.
        digits : int, optional
            Significant digits, from 1 to 100, every one of which is right.

        Returns
        -------
        float or ndarray
            Shaped like `x`. With `digits`, Decimals in place of floats.

        Examples
        --------
        >>> import sigtables
        >>> sigtables.Koopmans(10).sf([0.3, 0.5]).round(4).tolist()
        [0.1455, 0.0323]
        """
        digits = figures(digits)
        return over(x, "x", {-math.inf: 1, math.inf: 0}, partial(self._tails, upper=True, digits=digits), digits)

    def logcdf(self, x: Any) -> Answer:
        """log P(X ≤ x), which does not underflow.

        Parameters
        ----------
        x : number, str or array_like
            Where to evaluate it. A float means the decimal that it prints as.

        Returns
        -------
        float or ndarray
            Shaped like `x`.

        Examples
        --------
        >>> import sigtables
        >>> round(sigtables.Koopmans(10_000).logcdf(-0.5), 3)
        -1443.529
        """
        return over(x, "x", {-math.inf: -math.inf, math.inf: 0}, partial(self._log_tails, upper=False), None)

    def logsf(self, x: Any) -> Answer:
        """log P(X > x), which does not underflow.

        Parameters
        ----------
        x : number, str or array_like
            Where to evaluate it. A float means the decimal that it prints as.

        Returns
        -------
        float or ndarray
            Shaped like `x`.

        Examples
        --------
        >>> import sigtables
        >>> round(sigtables.Koopmans(10_000).logsf(0.5), 3)
        -1443.529
        """
        return over(x, "x", {-math.inf: 0, math.inf: -math.inf}, partial(self._log_tails, upper=True), None)

    def ppf(self, q: Any, *, digits: int | None = None) -> Answer:
        """The least x with P(X ≤ x) ≥ q.

        Parameters
        ----------
        q : number, str or array_like
            The probability, from 0 to 1.
        digits : int, optional
            Decimal places, from 0 to 100, every one of which is right.

        Returns
        -------
        float or ndarray
            Shaped like `q`. With `digits`, Decimals in place of floats.

        Examples
        --------
        >>> import sigtables
        >>> sigtables.Koopmans(10).ppf(0.05, digits=4)
        Decimal('-0.4518')
        """
        low, high = self._support()
        return self._points_over(q, "the probability", {0: low, 1: high}, lambda p: 1 - p, digits)

    def isf(self, q: Any, *, digits: int | None = None) -> Answer:
        """The least x with P(X > x) ≤ q: the upper significance point of level q.

        Parameters
        ----------
        q : number, str or array_like
            The probability, from 0 to 1.
        digits : int, optional
            Decimal places, from 0 to 100, every one of which is right.

        Returns
        -------
        float or ndarray
            Shaped like `q`. With `digits`, Decimals in place of floats.

        Examples
        --------
        >>> import sigtables
        >>> sigtables.Koopmans(10).isf("5%", digits=4)
        Decimal('0.4518')
        """
        low, high = self._support()
        return self._points_over(q, "the probability", {0: high, 1: low}, lambda p: p, digits)

    def median(self, *, digits: int | None = None) -> Answer:
        """The least x with P(X ≤ x) ≥ ½.

        Parameters
        ----------
        digits : int, optional
            Decimal places, from 0 to 100, every one of which is right.

        Returns
        -------
        float or Decimal
            A Decimal with `digits`.

        Examples
        --------
        >>> import sigtables
        >>> sigtables.Anderson(12).median(digits=4)
        Decimal('-0.0946')
        """
        return self.ppf(Fraction(1, 2), digits=digits)

    def interval(self, confidence: Any, *, digits: int | None = None) -> tuple[Answer, Answer]:
        """The ends of the range that leaves equal probabilities outside it, below and above.

        Parameters
        ----------
        confidence : number, str or array_like
            The probability inside, from 0 to 1.
        digits : int, optional
            Decimal places, from 0 to 100, every one of which is right.

        Returns
        -------
        low, high : float or ndarray
            Each shaped like `confidence`. With `digits`, Decimals in place of floats.

        Examples
        --------
        >>> import sigtables
        >>> sigtables.Anderson(12).interval(0.95, digits=6)
        (Decimal('-0.584344'), Decimal('0.422981'))
        """
        low, high = self._support()
        return (
            self._points_over(confidence, "the confidence", {1: low}, lambda p: (1 + p) / 2, digits),
            self._points_over(confidence, "the confidence", {1: high}, lambda p: (1 - p) / 2, digits),
        )

    def _points_over(
        self,
        values: Any,
        name: str,
        ends: dict[int, float],
        to_level: Callable[[Fraction], Fraction],
        digits: int | None,
    ) -> Answer:
        """The points whose upper tails are to_level(value). The `ends` of the support are known as doubles alone."""
        digits = places(digits)

        def compute(given: Points) -> Sequence[Any]:
            for p in given:
                if not (0 <= p <= 1 and 0 < to_level(p) < 1):
                    shown = format_abbreviated(p) if isinstance(p, Fraction) else p
                    raise SigtablesError(f"{name} {shown} is not strictly between 0 and 1")
            return self._points([to_level(p) for p in given], digits)

        return over(values, name, ends if digits is None else {}, compute, digits)

    def mean(self, *, digits: int | None = None) -> Answer:
        """The mean.

        Parameters
        ----------
        digits : int, optional
            Decimal places, from 0 to 100, every one of which is right.

        Returns
        -------
        float or Decimal
            A Decimal with `digits`.

        Examples
        --------
        >>> import sigtables
        >>> sigtables.Anderson(12).mean(digits=6)
        Decimal('-0.090909')
        """
        return answer(self._moment(MEAN), digits)

    def var(self, *, digits: int | None = None) -> Answer:
        """The variance.

        Parameters
        ----------
        digits : int, optional
            Decimal places, from 0 to 100, every one of which is right.

        Returns
        -------
        float or Decimal
            A Decimal with `digits`.

        Examples
        --------
        >>> import sigtables
        >>> sigtables.Anderson(12).var(digits=6)
        Decimal('0.068659')
        """
        return answer(self._moment(VARIANCE), digits)

    def std(self, *, digits: int | None = None) -> Answer:
        """The standard deviation.

        Parameters
        ----------
        digits : int, optional
            Decimal places, from 0 to 100, every one of which is right.

        Returns
        -------
        float or Decimal
            A Decimal with `digits`.

        Examples
        --------
        >>> import sigtables
        >>> sigtables.Anderson(12).std(digits=6)
        Decimal('0.262028')
        """
        return answer(_root_of(self._moment(VARIANCE)), digits)

    def stats(self, moments: str = "mv", *, digits: int | None = None) -> tuple[Answer, ...]:
        """Any of the mean, variance, skewness and excess kurtosis.

        Parameters
        ----------
        moments : str, default "mv"
            Which of them, by the letters m, v, s and k.
        digits : int, optional
            Decimal places, from 0 to 100, every one of which is right.

        Returns
        -------
        tuple of float or Decimal
            In that order, whatever the order of the letters.

        Examples
        --------
        >>> import sigtables
        >>> sigtables.Anderson(12).stats("sk", digits=4)
        (Decimal('0.0720'), Decimal('-0.3733'))
        """
        digits = places(digits)
        letters = moments if isinstance(moments, str) else as_list(moments)
        orders = {MOMENT_LETTERS.index(as_choice(letter, "moment", MOMENT_LETTERS)) for letter in letters}
        return tuple(answer(self._moment(order), digits) for order in sorted(orders))

    def support(self) -> tuple[float, float]:
        """The least and greatest values, or bounds on them.

        Returns
        -------
        low, high : float
            Either may be infinite.

        Examples
        --------
        >>> import sigtables
        >>> sigtables.TurningPoints(12).support()
        (0.0, 10.0)
        """
        return self._support()

    def rvs(self, size: int | tuple[int, ...] | None = None, random_state: Any = None) -> Answer:
        """Random draws. Their distribution function is within about 1e-7 of `cdf`, as far as doubles can resolve it.

        Parameters
        ----------
        size : int or tuple of int, optional
            The shape of the sample. Without it there is one draw.
        random_state : int, numpy.random.Generator or numpy.random.RandomState, optional
            A seed or a generator. Without it NumPy's global one is used, as in SciPy.

        Returns
        -------
        float, int or ndarray
            Whole numbers for `TurningPoints`.

        Examples
        --------
        >>> import sigtables
        >>> sigtables.Koopmans(10).rvs(3, random_state=1).round(3).tolist()
        [0.447, -0.177, -0.153]
        """
        shape = shape_of(size)
        draws = self._draws(math.prod(shape), generator_of(random_state))
        return draws.reshape(shape) if shape else draws.item()


class WithDensity(Distribution):
    """A continuous distribution."""

    @abstractmethod
    def _densities(self, points: Points, digits: int | None) -> Sequence[Any]: ...

    @abstractmethod
    def _log_densities(self, points: Points) -> Sequence[float]: ...

    def pdf(self, x: Any, *, digits: int | None = None) -> Answer:
        """The density; 0 at the ends of the support and beyond.

        Parameters
        ----------
        x : number, str or array_like
            Where to evaluate it. A float means the decimal that it prints as.
        digits : int, optional
            Significant digits, from 1 to 100, every one of which is right.

        Returns
        -------
        float or ndarray
            Shaped like `x`. With `digits`, Decimals in place of floats.

        Examples
        --------
        >>> import sigtables
        >>> sigtables.Koopmans(10).pdf(0.3, digits=6)
        Decimal('0.844748')
        """
        digits = figures(digits)
        return over(x, "x", _NONE_AT_INFINITY, partial(self._densities, digits=digits), digits)

    def logpdf(self, x: Any) -> Answer:
        """The logarithm of the density, which does not underflow.

        Parameters
        ----------
        x : number, str or array_like
            Where to evaluate it. A float means the decimal that it prints as.

        Returns
        -------
        float or ndarray
            Shaped like `x`.

        Examples
        --------
        >>> import sigtables
        >>> round(sigtables.Koopmans(10_000).logpdf(0.5), 3)
        -1434.724
        """
        return over(x, "x", _LOG_NONE_AT_INFINITY, self._log_densities, None)


class WithMasses(Distribution):
    """A discrete distribution."""

    @abstractmethod
    def _mass(self, x: Fraction) -> Real: ...

    def pmf(self, x: Any, *, digits: int | None = None) -> Answer:
        """P(X = x).

        Parameters
        ----------
        x : number, str or array_like
            Where to evaluate it. A float means the decimal that it prints as.
        digits : int, optional
            Significant digits, from 1 to 100, every one of which is right.

        Returns
        -------
        float or ndarray
            Shaped like `x`. With `digits`, Decimals in place of floats.

        Examples
        --------
        >>> import sigtables
        >>> sigtables.TurningPoints(12).pmf(7, digits=6)
        Decimal('0.282654')
        """
        digits = figures(digits)
        return over(x, "x", _NONE_AT_INFINITY, lambda points: probabilities(self._masses(points), digits), digits)

    def logpmf(self, x: Any) -> Answer:
        """log P(X = x), which does not underflow.

        Parameters
        ----------
        x : number, str or array_like
            Where to evaluate it. A float means the decimal that it prints as.

        Returns
        -------
        float or ndarray
            Shaped like `x`.

        Examples
        --------
        >>> import sigtables
        >>> round(sigtables.TurningPoints(1000).logpmf(0), 3)
        -5911.435
        """
        return over(x, "x", _LOG_NONE_AT_INFINITY, lambda points: logarithms(self._masses(points)), None)

    def _masses(self, points: Points) -> list[Real]:
        return [self._mass(x) for x in points]


class RealDistribution(Distribution):
    """One whose values come one at a time, as Reals."""

    @abstractmethod
    def _tail(self, x: Fraction, upper: bool) -> Real:
        """P(X > x), or P(X ≤ x)."""

    @abstractmethod
    def _point(self, alpha: Fraction) -> Real:
        """The least x with P(X > x) ≤ α."""

    def _tails(self, points: Points, upper: bool, digits: int | None) -> Sequence[Any]:
        return probabilities([self._tail(x, upper) for x in points], digits)

    def _log_tails(self, points: Points, upper: bool) -> Sequence[float]:
        return logarithms([self._tail(x, upper) for x in points])

    def _points(self, levels: Points, digits: int | None) -> Sequence[Any]:
        return [answer(self._point(alpha), digits) for alpha in levels]


def _root_of(square: Real, sign: int = 1) -> Real:
    """A square root of a number that can be had to any digits."""

    def compute(mp: Any) -> Any:
        if isinstance(square, Fraction):
            return sign * mp.sqrt(to_mpf(mp, square))
        interval = square if isinstance(square, Interval) else square(mp.dps)
        return sign * mp.sqrt(mp.mpf(str(interval.middle)))

    return from_mpmath(compute)


def shape_moment(order: int, mean: Fraction, variance: Fraction, third: Fraction, fourth: Fraction) -> Real:
    """`Distribution._moment` from the first four cumulants."""
    if order == MEAN:
        return mean
    if order == VARIANCE:
        return variance
    if order == SKEWNESS:
        return _root_of(third**2 / variance**3, 1 if third > 0 else -1)
    return fourth / variance**2
