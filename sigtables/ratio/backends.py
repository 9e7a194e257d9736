"""Faster arbitrary-precision arithmetic, from python-flint or gmpy2 if one is installed.

Both run the same formulas as mpmath at the same precision, and only certain digits are printed, so all three give the
same output. Both libraries keep their precision in a global setting. Their numbers are therefore used only inside
`working()`, which sets it and restores the caller's, and are converted to mpmath numbers before that block ends.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import cache
from importlib import import_module
from typing import Any

import numpy as np

from sigtables.core.parallel import is_only_thread
from sigtables.ratio.arithmetic import Array, Extended, elementwise, high_precision


class _ExternalBackend(Extended):
    """The conversions to and from another library. Infinities stay Python floats, which mix with either library."""

    def _from_binary(self, mantissa: int, exponent: int) -> Any:
        raise NotImplementedError

    def _to_binary(self, number: Any) -> tuple[int, int] | float:
        """Return the mantissa and exponent, or a float if the number is not finite."""
        raise NotImplementedError

    def _from_own_or_float(self, value: Any) -> Any:
        raise NotImplementedError

    def _set_constants(self, pi: Callable[[], Any]) -> None:
        with self.working():
            self.eps, self.pi = self.number(Fraction(1, 10 ** int(self.digits))), self.number(pi())

    def number(self, value: Any) -> Any:
        if isinstance(value, np.generic):
            value = value.item()
        if isinstance(value, float):
            return self._from_own_or_float(value) if math.isfinite(value) else value
        if isinstance(value, int | Fraction):
            return self._from_own_or_float(self._from_binary(value.numerator, 0) / value.denominator)
        if not hasattr(value, "context"):
            return self._from_own_or_float(value)
        if not self.context.isfinite(value):
            return float(value)
        negative, mantissa, exponent, _ = value._mpf_
        return self._from_binary(int(-mantissa if negative else mantissa), int(exponent))

    def to_mpmath(self, values: Array) -> Array:
        return elementwise(lambda value: self.context.mpf(self._to_binary(value)))(values)


class _Flint(_ExternalBackend):
    """Arb's balls, used as plain floating-point numbers.

    The engine estimates its own errors. A radius would only grow until comparisons were undecided, so every
    function here, and `number`, drops it.
    """

    def __init__(self, digits: int) -> None:
        super().__init__(digits)
        flint = import_module("flint")
        self._settings, self._arb, self._acb = flint.ctx, flint.arb, flint.acb
        self._balls = (flint.acb, flint.arb)
        self._set_constants(flint.arb.pi)
        self.real = elementwise(lambda z: self._ball(z).real.mid())
        self.imag = elementwise(lambda z: self._ball(z).imag.mid())
        self.sqrt = elementwise(lambda z: self._ball(z).mid().sqrt().mid())
        self.expm1 = elementwise(lambda x: self._ball(x).mid().expm1().mid())
        self.cos_pi = elementwise(lambda x: x.mid().cos_pi().mid())
        self.exp, self.log = elementwise(self._exp), elementwise(self._log)

    def _ball(self, value: Any) -> Any:
        return value if type(value) in self._balls else self._arb(value)

    def _exp(self, value: Any) -> Any:
        return self._ball(value).mid().exp().mid()

    def _log(self, value: Any) -> Any:
        middle = self._ball(value).mid()
        return -math.inf if middle.is_zero() else middle.log().mid()

    @contextmanager
    def working(self) -> Iterator[None]:
        callers = self._settings.prec
        self._settings.prec = self.context.prec
        try:
            yield
        finally:
            self._settings.prec = callers

    def complex(self, real: Any, imag: Array) -> Array:
        return np.frompyfunc(self._acb, 2, 1)(real, imag)

    def _from_own_or_float(self, value: Any) -> Any:
        return self._ball(value).mid()

    def _from_binary(self, mantissa: int, exponent: int) -> Any:
        return self._arb((mantissa, exponent))

    def _to_binary(self, number: Any) -> tuple[int, int] | float:
        ball = self._ball(number)
        if ball.is_finite():
            mantissa, exponent = ball.mid().man_exp()
            return int(mantissa), int(exponent)
        # Infinity times a number comes back as 0 ± ∞, whose midpoint means nothing.
        return float(ball) if ball.rad().is_finite() else math.nan


class _Gmpy(_ExternalBackend):
    """MPFR and MPC."""

    def __init__(self, digits: int) -> None:
        super().__init__(digits)
        gmpy2 = self._gmpy2 = import_module("gmpy2")
        self._set_constants(gmpy2.const_pi)
        self.real = elementwise(lambda z: z.real)
        self.imag = elementwise(lambda z: z.imag)
        self.exp, self.expm1 = elementwise(gmpy2.exp), elementwise(gmpy2.expm1)
        self.log, self.sqrt = elementwise(gmpy2.log), elementwise(gmpy2.sqrt)
        # As a sine, so that cos π/2 is exactly 0.
        self.cos_pi = elementwise(lambda x: gmpy2.sin((0.5 - x) * self.pi))

    @contextmanager
    def working(self) -> Iterator[None]:
        callers = self._gmpy2.get_context()  # each thread has its own
        self._gmpy2.set_context(self._gmpy2.context(precision=self.context.prec))
        try:
            yield
        finally:
            self._gmpy2.set_context(callers)

    def complex(self, real: Any, imag: Array) -> Array:
        return np.frompyfunc(self._gmpy2.mpc, 2, 1)(real, imag)

    def _from_own_or_float(self, value: Any) -> Any:
        return self._gmpy2.mpfr(value)

    def _from_binary(self, mantissa: int, exponent: int) -> Any:
        exact = self._gmpy2.mpfr(mantissa)
        return self._gmpy2.mul_2exp(exact, exponent) if exponent >= 0 else self._gmpy2.div_2exp(exact, -exponent)

    def _to_binary(self, number: Any) -> tuple[int, int] | float:
        if not self._gmpy2.is_finite(number):
            return float(number)
        mantissa, exponent = self._gmpy2.mpfr(number).as_mantissa_exp()
        return int(mantissa), int(exponent)


# The key is the module that the backend needs. The fastest comes first.
BACKENDS: dict[str, Callable[[int], Extended]] = {
    "flint": cache(_Flint),
    "gmpy2": cache(_Gmpy),
    "mpmath": high_precision,
}


@cache
def _is_installed(module: str) -> bool:
    try:
        import_module(module)
    except ImportError:
        return False
    return True


def chosen() -> str:
    """The name of the fastest backend that can be used now.

    All threads share flint's precision. Another thread that set it would silently corrupt our results, as we would its
    own, so flint is used only when there is a single thread.
    """
    if is_only_thread() and _is_installed("flint"):
        return "flint"
    return "gmpy2" if _is_installed("gmpy2") else "mpmath"


def fastest(digits: int) -> Extended:
    """Return the fastest arithmetic with a precision of `digits`. Use its numbers only inside `working()`."""
    return BACKENDS[chosen()](digits)
