import pytest

from sigtables.proof import prove
from tests.proof import trials

ROUND = len(trials.KINDS)


@pytest.mark.parametrize(
    "seed", [*range(ROUND), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(ROUND, 2 * ROUND))]
)
def test_a_tables_value_is_proved_and_its_neighbours_are_refuted(seed):
    _, claim = trials.draw(seed)
    assert prove(trials.with_neighbours(claim)) == trials.WANTED, claim
