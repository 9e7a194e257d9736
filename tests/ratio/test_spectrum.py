from fractions import Fraction

import numpy as np
import pytest

from sigtables.ratio.spectrum import RationalSpectrum
from sigtables.serial import anderson
from tests import reference

CANDIDATES = [Fraction(sixths, 6) for sixths in range(-6, 7)]


@pytest.mark.parametrize("N", [4, 5, 6, 8, 12])
@pytest.mark.parametrize("mean", [True, False])
def test_rational_roots_of_a_circle_are_known_exactly(N, mean):
    spectrum = anderson.spectrum(anderson.Fit.of([], None, mean), [N], 1, Fraction(0))
    roots = np.array(reference.circular_roots(N, mean=mean), float)
    for x in CANDIDATES:
        at_x = np.isclose(roots, float(x))
        assert spectrum.multiplicity(0, x) == at_x.sum()
        assert spectrum.is_end(0, x) == (at_x[roots.argmin()] or at_x[roots.argmax()])


def test_listed_roots_are_known_exactly():
    spectrum = RationalSpectrum({-2: 1, 0: 3, 1: 2}, 3, 6)
    assert [spectrum.multiplicity(0, x) for x in CANDIDATES] == [0, 0, 1, 0, 0, 0, 3, 0, 2, 0, 0, 0, 0]
    assert [x for x in CANDIDATES if spectrum.is_end(0, x)] == [Fraction(-2, 3), Fraction(1, 3)]
