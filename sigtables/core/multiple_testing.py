"""Adjusts p-values for the number of tests."""

from collections.abc import Sequence


def holm(pvalues: Sequence[float | None]) -> list[float | None]:
    """Holm's adjustment, over the p-values that are not None. It holds however the tests depend on each other.

    The i-th smallest of m is multiplied by m − i + 1, and raised if need be to the adjusted value before it.
    """
    ranked = sorted((p, index) for index, p in enumerate(pvalues) if p is not None)
    adjusted: list[float | None] = [None] * len(pvalues)
    previous = 0.0
    for rank, (p, index) in enumerate(ranked):
        adjusted[index] = previous = min(max((len(ranked) - rank) * p, previous), 1.0)
    return adjusted
