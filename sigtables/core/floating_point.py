"""Facts about doubles that several packages use: machine epsilon, and a split whose products are exact."""

from typing import Any

EPS = 2.0**-52  # machine epsilon: the spacing of doubles at 1, and a bound on the relative error of one operation


def split(values: Any) -> tuple[Any, Any]:
    """Split a double, or an array of them, into a high and a low part of 26 bits each.

    This is Veltkamp's split, as in Dekker's exact product: the product of any two such parts is exact.
    """
    scaled = values * (2.0**27 + 1)
    high = scaled - (scaled - values)
    return high, values - high
