import pytest

from sigtables.proof import prove
from tools import proof_trials

ROUND = len(proof_trials.KINDS)


@pytest.mark.parametrize(
    "seed", [*range(ROUND), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(ROUND, 2 * ROUND))]
)
def test_a_tables_value_is_proved_and_its_neighbours_are_refuted(seed):
    _, claim = proof_trials.draw(seed)
    assert prove(proof_trials.with_neighbours(claim)) == proof_trials.EXPECTED_OUTCOMES, claim
