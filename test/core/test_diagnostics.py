"""What an agent says of itself."""

import pytest
from support.agents import Wired

from shsvl_ros.core.diagnostics import health_of


@pytest.mark.parametrize(("rounds", "converged"), [(40, False), (600, True)])
def test_an_estimate_that_is_held_for_long_is_a_complaint_unless_it_has_converged(
    rounds, converged
):
    swarm = Wired()
    swarm.run(rounds)
    assert (swarm.error < 1e-3) == converged
    for _ in range(260):
        assert health_of(swarm.agents[0]).ok or not converged
        for agent in swarm.agents:
            agent.transfer.begin(agent.team.sigma)
        swarm.run(1)
    assert ("its links keep changing" in str(health_of(swarm.agents[0]).complaints)) != converged
