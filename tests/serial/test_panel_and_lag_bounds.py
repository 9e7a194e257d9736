"""The bounds for panels and at a lag, against the eigenvalues of dense matrices."""

import itertools
import pickle
from fractions import Fraction

import numpy as np
import pytest
from mpmath import mp
from scipy import stats

from sigtables.core.errors import SigtablesError
from sigtables.ratio.adaptive_precision import Effort, rounded_texts, values_or_logs
from sigtables.ratio.arithmetic import DOUBLES
from sigtables.ratio.queries import Tails
from sigtables.serial import durbin_watson, panel_and_lag_bounds
from sigtables.serial.panel_and_lag_bounds import BoundsDesign
from tests import reference
from tests.marks import quick_every

FIVE_PERCENT = [Fraction(1, 20)]


def points(shapes, digits=6, mirrored=False, levels=FIVE_PERCENT, precise=False):
    return rounded_texts(
        panel_and_lag_bounds.bound_quantiles(shapes, levels, mirrored),
        2 * len(shapes) * len(levels),
        digits,
        Effort(precise),
    )


def dense(shape):
    """The matrix of d's numerator, and the constants. A panel sorted by period is a series at a lag of its units."""
    rows, lag = shape.rows, shape.chains
    differences = np.eye(rows)[lag:] - np.eye(rows)[:-lag]
    seasons = np.arange(rows)[:, None] % lag == np.arange(lag)
    constants = seasons.astype(float) if shape.constants == lag else np.ones((rows, shape.constants))
    return differences.T @ differences, constants


def projected(form, design):
    """The roots and vectors of the form on the residuals of the design."""
    complement = np.linalg.qr(design, mode="complete")[0][:, design.shape[1] :]
    roots, vectors = np.linalg.eigh(complement.T @ form @ complement)
    return roots, complement @ vectors


def cdf(roots, d):
    return reference.imhof_tail_in_doubles(d - roots)


def random_shapes(rng, count):
    while count:
        k, chains = int(rng.integers(0, 12)), int(rng.integers(1, 8))
        if rng.random() < 0.4:
            shape = BoundsDesign.panel(int(rng.integers(3, 12)), chains, k)
        else:
            dummies, intercept = [(True, True), (False, True), (False, False)][rng.integers(3)]
            shape = BoundsDesign.at_lag(int(rng.integers(6, 60)), chains, k, dummies, intercept)
        if shape.k + 4 <= shape.greatest_k:  # the reference's quadrature needs a few roots
            count -= 1
            yield shape


@pytest.mark.parametrize(
    ("shape", "expected"),
    [
        (BoundsDesign.panel(6, 50, 1), ["1.807639", "1.821481"]),
        (BoundsDesign.at_lag(20, 4, 1), ["0.924220", "1.101661"]),
        (BoundsDesign.at_lag(20, 4, 1, dummies=True), ["1.227573", "1.427751"]),
        (BoundsDesign.at_lag(22, 4, 3), ["0.801426", "1.349668"]),
        (BoundsDesign.at_lag(22, 4, 3, dummies=True), ["1.061695", "1.712447"]),
    ],
)
def test_known_bounds(shape, expected):
    assert points([shape]) == expected


def test_only_roots_0_make_the_mirrored_bounds_differ():
    assert points([BoundsDesign.at_lag(20, 4, 1)], mirrored=True) == ["1.527472", "1.727313"]
    shapes = [BoundsDesign.panel(6, 50, 1), BoundsDesign.at_lag(22, 4, 3, dummies=True)]
    assert points(shapes, mirrored=True) == points(shapes)


@pytest.mark.parametrize("mirrored", quick_every(2, [False, True]))
def test_bounds_agree_with_dense_eigenvalues_in_a_batch_and_alone(mirrored):
    shapes = list(random_shapes(np.random.default_rng(1982), 40))
    batch = values_or_logs(panel_and_lag_bounds.bound_quantiles(shapes, FIVE_PERCENT, mirrored)).reshape(-1, 2)
    for shape, (lower, upper) in zip(shapes, batch, strict=True):
        roots = projected(*dense(shape))[0]
        roots = np.sort(4 - roots) if mirrored else roots
        assert cdf(roots[: len(roots) - shape.k], lower) == pytest.approx(0.05, abs=1e-9)
        assert cdf(roots[shape.k :], upper) == pytest.approx(0.05, abs=1e-9)
    distributions = next(panel_and_lag_bounds.pairs(shapes, mirrored))
    for row, point in enumerate(batch.ravel()[:30]):
        alone = values_or_logs(Tails.crossing(distributions.take(np.array([row])), [Fraction(point)], upper=False))
        assert np.exp(alone[0]) == pytest.approx(0.05, abs=1e-9)


@pytest.mark.slow
def test_every_small_shape_exists_exactly_when_both_distributions_vary_and_has_their_ends():
    for rows, lag, kind in itertools.product(range(2, 14), range(1, 7), range(3)):
        if lag >= rows:
            assert not BoundsDesign.at_lag(rows, lag, 0, kind == 0, kind < 2).exists
            continue
        roots = projected(*dense(BoundsDesign.at_lag(rows, lag, 0, kind == 0, kind < 2)))[0]
        for k in range(len(roots)):
            shape, kept = BoundsDesign.at_lag(rows, lag, k, kind == 0, kind < 2), [roots[: len(roots) - k], roots[k:]]
            assert shape.exists == all(np.ptp(each) > 1e-9 for each in kept)
            if shape.exists:
                distribution = next(panel_and_lag_bounds.pairs([shape]))
                assert np.allclose(np.transpose(distribution.support(DOUBLES)), [[each[0], each[-1]] for each in kept])
                for row, d in itertools.product(range(2), range(5)):
                    at_d = np.isclose(kept[row], d)
                    assert distribution.spectrum.multiplicity(row, Fraction(d - 2, 2)) == at_d.sum()
                    assert distribution.spectrum.is_end(row, Fraction(d - 2, 2)) == (at_d[0] or at_d[-1])


@pytest.mark.slow
def test_no_design_has_its_critical_value_outside_the_bounds_and_eigenvectors_attain_them():
    rng = np.random.default_rng(1972)
    shapes = [shape for shape in random_shapes(rng, 16) if shape.k]
    for shape, (lower, upper) in zip(
        shapes, values_or_logs(panel_and_lag_bounds.bound_quantiles(shapes, FIVE_PERCENT)).reshape(-1, 2), strict=True
    ):
        form, constants = dense(shape)
        vectors = projected(form, constants)[1]
        roughest, smoothest = vectors[:, -shape.k :], vectors[:, : shape.k]
        for regressors, bound in ((roughest, lower), (smoothest, upper)):
            roots = projected(form, np.hstack([constants, regressors]))[0]
            assert cdf(roots, bound) == pytest.approx(0.05, abs=1e-9)
        # The search looks hardest beside the extreme designs, where a wrong bound would be crossed first.
        for start, distance in itertools.product((roughest, smoothest), (0.003, 0.1, 10)):
            regressors = start + distance * rng.standard_normal(start.shape)
            roots = projected(form, np.hstack([constants, regressors]))[0]
            assert cdf(roots, lower) < 0.05 < cdf(roots, upper)


@pytest.mark.parametrize("intercept", [True, False])
def test_one_chain_is_the_classical_table(intercept):
    sizes, ks = [7, 30, 10**9], [2, 5, 20]
    for mirrored in (False, True):
        classical = rounded_texts(
            durbin_watson.bound_quantiles(sizes, ks, FIVE_PERCENT, intercept, mirrored), 6, 9, Effort()
        )
        shapes = [BoundsDesign.at_lag(N, 1, k, intercept=intercept) for N, k in zip(sizes, ks, strict=True)]
        assert points(shapes, 9, mirrored) == classical


def test_a_million_units_of_three_periods_follow_a_beta_distribution():
    units, k = 10**6, 1000  # the roots are 1 and 3, so (d − 1)/2 is the share of the 3s
    expected = [
        1 + 2 * stats.beta.ppf(0.05, threes / 2, ones / 2) for threes, ones in [(units - k, units), (units, units - k)]
    ]
    assert values_or_logs(
        panel_and_lag_bounds.bound_quantiles([BoundsDesign.panel(3, units, k)], FIVE_PERCENT)
    ) == pytest.approx(expected, abs=1e-11)


@pytest.mark.parametrize("shape", [BoundsDesign.panel(10**9, 10**6, 1000), BoundsDesign.at_lag(10**9 - 1, 12, 1000)])
@pytest.mark.slow
def test_huge_shapes_approach_the_normal_distribution_of_their_first_two_moments(shape):
    n = shape.rows - shape.constants - shape.k
    total = 2 * (shape.rows - shape.chains)  # the trace; the roots that go are 4 or 0, to within 1e-9
    expected = [trace / n - 1.6448536269514722 * 2 / n**0.5 for trace in (total - 4 * shape.k, total)]
    assert [float(text) for text in points([shape], 12)] == pytest.approx(expected, abs=2e-10)


def exact_roots(shape):
    lengths = [len(range(season, shape.rows, shape.chains)) for season in range(shape.chains)]
    return sorted(2 - 2 * mp.cospi(mp.mpf(j) / length) for length in lengths for j in range(length))[shape.constants :]


@pytest.mark.slow
@pytest.mark.parametrize("shape", [BoundsDesign.at_lag(43, 4, 5), BoundsDesign.panel(14, 3, 4)])
def test_many_digits_and_far_tails_agree_with_naive_mpmath(shape):
    level = Fraction(1, 10**12)
    lower, upper = points([shape], 22, levels=[level])
    with mp.workdps(26):
        roots = exact_roots(shape)
        for kept, point in ((roots[: -shape.k], lower), (roots[shape.k :], upper)):
            assert abs(reference.ratio_tail(kept, mp.mpf(point), upper=False) * 10**12 - 1) < 1e-18


def test_doubles_and_high_precision_give_the_same_digits():
    shapes = [BoundsDesign.panel(50, 10**6, 7), BoundsDesign.at_lag(1003, 12, 30)]
    assert points(shapes, 8, precise=True) == points(shapes, 8)


def test_distributions_pickle():
    (batch,) = panel_and_lag_bounds.bound_quantiles([BoundsDesign.at_lag(22, 4, 3)], FIVE_PERCENT)
    assert rounded_texts([pickle.loads(pickle.dumps(batch))], 2, 6, Effort()) == ["0.801426", "1.349668"]


@pytest.mark.parametrize(
    ("require", "arguments", "cause"),
    [
        (panel_and_lag_bounds.require_panel, (2, 50, 1), "always 2"),
        (panel_and_lag_bounds.require_panel, (1, 50, 1), "no differences"),
        (panel_and_lag_bounds.require_panel, (3, 5, 5), "at most 4"),
        (panel_and_lag_bounds.require_lag, (4, 4, 0), "not below N"),
        (panel_and_lag_bounds.require_lag, (8, 4, 0, True), "too few degrees"),
        (panel_and_lag_bounds.require_lag, (20, 4, 1, True, False), "no intercept"),
    ],
)
def test_shapes_without_bounds_are_refused_by_their_cause(require, arguments, cause):
    with pytest.raises(SigtablesError, match=cause):
        require(*arguments)
