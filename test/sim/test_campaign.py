import pytest
from support.trials.campaign import run


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.slow
def test_a_random_swarm_heals_from_random_faults(seed):
    assert run(seed).healed
