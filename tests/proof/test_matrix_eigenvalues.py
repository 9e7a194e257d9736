"""The prover's eigenvalues of a rational matrix."""

from fractions import Fraction

import numpy as np
import pytest
from scipy.linalg import null_space

from sigtables.core.errors import SigtablesError
from sigtables.proof import Outcome, prove
from sigtables.proof.ball_conversion import precision
from sigtables.proof.claims import Fixed, Moment, Tail
from sigtables.proof.distributions import Autocorrelation
from sigtables.proof.matrix_eigenvalues import residual_eigenvalues
from sigtables.proof.spectrum import eigenvalue_ball, spectrum_of


@pytest.mark.parametrize("arguments", [(3, 1, 0, 1), (12, 11, 0, 1), (24, 4, 1, 4), (31, 3, 2, 5)])
def test_they_are_numpys_with_their_multiplicities(arguments):
    N, lag, trend, seasons = arguments
    times = np.arange(N)
    rest = null_space(np.c_[np.eye(seasons)[times % seasons], np.vander(times / N, trend + 1)].T)
    expected = np.linalg.eigvalsh(rest.T @ (np.eye(N, k=lag) + np.eye(N, k=-lag)) @ rest / 2)
    spectrum = spectrum_of(Autocorrelation(*arguments))
    found = [float(eigenvalue_ball(each)) for each, halves in spectrum.singles.items() for _ in range(halves // 2)]
    assert found == pytest.approx(expected, abs=1e-13)
    assert [float(eigenvalue_ball(end)) for end in (spectrum.smallest, spectrum.largest)] == [found[0], found[-1]]
    with precision(1000):
        assert all(eigenvalue_ball(each).rad() < 2.0**-990 for each in spectrum.singles)


def test_closed_forms_are_proved():
    """At N = 3 the eigenvalues are −2/3 and 0, which gives the arcsine law. E r = −(N − h)/(N(N − 1))."""
    claims = [
        Fixed(Tail(Autocorrelation(3), Fraction(-1, 2), False), "0.333333333333"),
        Fixed(Moment(Autocorrelation(10, 3), "mean"), "-0.077777777778"),
        Fixed(Moment(Autocorrelation(10, 3), "mean"), "-0.077777777777"),
    ]
    assert prove(claims) == [Outcome.PROVED, Outcome.PROVED, Outcome.REFUTED]


def test_the_hypotheses_are_checked():
    with pytest.raises(SigtablesError, match="collinear"):
        residual_eigenvalues([[1, 2]] * 3, Autocorrelation(3).doubled_form())
    with pytest.raises(SigtablesError, match="cannot vary"):
        spectrum_of(Autocorrelation(8, 4, 0, 4))
