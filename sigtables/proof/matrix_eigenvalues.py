"""The eigenvalues of a form in regression residuals, as roots of a polynomial (lemma "Residual eigenvalues")."""

from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from flint import arb, ctx, fmpq_mat, fmpq_poly, fmpz_mat

from sigtables.proof.ball_conversion import ball, precision
from sigtables.proof.distributions import require

FIRST_BITS = 128  # enough for most claims, so that the roots are seldom found twice


@dataclass(eq=False)
class _Irreducible:
    """An irreducible integer polynomial of degree 2 or more, whose roots are all real."""

    polynomial: Any
    _bits: int = 0
    _roots: list[arb] = field(default_factory=list)

    def roots(self) -> list[arb]:
        """Return a ball for each root in ascending order, with at least the current precision."""
        if self._bits < ctx.prec:
            bits = max(ctx.prec, 2 * self._bits, FIRST_BITS)
            with precision(bits):
                roots = sorted((root.real for root, _ in self.polynomial.complex_roots()), key=arb.mid)
            assert len(roots) == self.polynomial.degree() and all(a < b for a, b in pairwise(roots))
            self._bits, self._roots = bits, roots
        return self._roots


class Root(NamedTuple):
    """An irrational eigenvalue: the root of a polynomial that has `position` others below it."""

    of: _Irreducible
    position: int

    def ball(self) -> arb:
        return self.of.roots()[self.position]


Counted = list[tuple[Fraction | Root, int]]  # distinct eigenvalues, with their multiplicities


def residual_eigenvalues(design: list[list[int]], doubled_form: list[list[int]]) -> Counted:
    """Return the eigenvalues of the symmetric matrix C on the space of residuals, in ascending order."""
    integers = fmpz_mat(design)
    require(integers.rank() == integers.ncols(), "the columns of the design are collinear")
    X, C = fmpq_mat(integers), fmpq_mat(doubled_form) / 2
    MC = C - X * (X.transpose() * X).solve(X.transpose() * C)
    polynomial, remainder = divmod(MC.charpoly(), fmpq_poly([0, 1]) ** integers.ncols())
    assert remainder.is_zero()
    found: Counted = []
    for factor, count in polynomial.numer().factor()[1]:
        if factor.degree() == 1:
            found.append((Fraction(-int(factor[0]), int(factor[1])), count))
        else:
            irreducible = _Irreducible(factor)
            found += [(Root(irreducible, position), count) for position in range(factor.degree())]
    return _ascending(found)


def _ascending(found: Counted) -> Counted:
    """Sort the eigenvalues. They are distinct, so their balls are disjoint at some precision."""
    bits = FIRST_BITS
    while True:
        with precision(bits):
            balls = [each.ball() if isinstance(each, Root) else ball(each) for each, _ in found]
            order = sorted(range(len(found)), key=lambda index: balls[index].mid())
            if all(balls[a] < balls[b] for a, b in pairwise(order)):
                return [found[index] for index in order]
        bits *= 2
