"""Two arithmetics with one interface, so that each formula is written once: doubles, and mpmath in object arrays."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sigtables.rounding import mp_context, to_mpf

Array = NDArray[Any]


class Arithmetic:
    """NumPy doubles. Every function works element by element; `log` takes positive reals."""

    digits: float = 15.6
    eps: Any = 2.0**-52
    tiny: Any = 1e-300  # absolute error of a number that underflowed
    pi: Any = math.pi
    real: Any = staticmethod(np.real)
    imag: Any = staticmethod(np.imag)
    exp: Any = np.exp
    expm1: Any = np.expm1
    log: Any = np.log
    sqrt: Any = np.sqrt

    def lookahead(self, rows: int) -> float:
        """How far an integral should go on at a time. With few rows NumPy's cost is by the call, not by the node."""
        return 0.6 if rows > 300 else 3.5

    def number(self, value: Any) -> Any:
        try:
            return float(value)
        except OverflowError:
            return math.inf if value > 0 else -math.inf

    def array(self, values: Iterable[Any]) -> Array:
        if isinstance(values, np.ndarray):
            return values.astype(float)
        return np.array([self.number(value) for value in values])

    def quotients(self, numerators: Iterable[int], denominator: int) -> Array:
        return np.array([numerator / denominator for numerator in numerators])

    def full(self, count: int, value: Any) -> Array:
        return np.repeat(self.array([value]), count)

    def cos_turns(self, numerator: Array, denominator: Array) -> Array:
        """cos(2π numerator/denominator), for whole numbers with 0 ≤ numerator ≤ denominator/2."""
        return np.sin((denominator - 4 * numerator) / denominator * (math.pi / 2))

    def log1p(self, z: Array) -> Array:
        """The principal log(1 + z) of a complex z. NumPy's own is slow, and inaccurate near 0."""
        real, imag = z.real, z.imag
        shifted, square = real + 1, imag * imag
        excess = real * (shifted + 1) + square  # |1 + z|² − 1
        modulus = np.log1p(excess)
        near_zero = excess < -0.5
        if near_zero.any():
            modulus = np.where(near_zero, np.log(shifted * shifted + square), modulus)
        result = np.empty_like(z)
        np.multiply(modulus, 0.5, out=result.real)
        result.imag = np.arctan2(imag, shifted)
        return result

    def log_complex(self, z: Array) -> Array:
        result = np.empty_like(z)
        result.real, result.imag = np.log(abs(z)), np.arctan2(z.imag, z.real)
        return result

    def log_normal_tail(self, z: Array) -> Array:
        from scipy.special import log_ndtr

        return log_ndtr(-z)


class _Mpmath(Arithmetic):
    """mpmath. It carries 15 digits more than `eps` claims, which spares log1p any care."""

    def __init__(self, digits: int) -> None:
        mp = self.context = mp_context(digits + 15)
        self.digits, self.eps, self.tiny, self.pi = digits, mp.mpf(10) ** -digits, 0, +mp.pi
        self.real = np.frompyfunc(lambda z: z.real, 1, 1)
        self.imag = np.frompyfunc(lambda z: z.imag, 1, 1)
        self.exp, self.expm1, self.log, self.sqrt = (
            np.frompyfunc(function, 1, 1) for function in (mp.exp, mp.expm1, mp.ln, mp.sqrt)
        )

    def lookahead(self, rows: int) -> float:
        return 0.25

    def number(self, value: Any) -> Any:
        if isinstance(value, Fraction):
            return to_mpf(self.context, value)
        return self.context.mpf(value)

    def array(self, values: Iterable[Any]) -> Array:
        if isinstance(values, np.ndarray):
            return np.frompyfunc(self.number, 1, 1)(values)
        return np.array([self.number(value) for value in values], dtype=object)

    def quotients(self, numerators: Iterable[int], denominator: int) -> Array:
        return self.array(Fraction(numerator, denominator) for numerator in numerators)

    def cos_turns(self, numerator: Array, denominator: Array) -> Array:
        return np.frompyfunc(self.context.cospi, 1, 1)(self.array(2 * numerator) / denominator)

    def log1p(self, z: Array) -> Array:
        return self.log(z + 1)

    def log_complex(self, z: Array) -> Array:
        return self.log(z)

    def log_normal_tail(self, z: Array) -> Array:
        return self.log(np.frompyfunc(self.context.ncdf, 1, 1)(-z))


DOUBLES = Arithmetic()


@cache
def high_precision(digits: int) -> Arithmetic:
    """mpmath arithmetic good to so many digits."""
    return _Mpmath(digits)


def finite(values: Array) -> NDArray[np.bool_]:
    return abs(values) < math.inf
