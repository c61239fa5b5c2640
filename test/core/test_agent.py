from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from support.agents import PARAMETERS, Wired, config_for, packet

from shsvl_ros.core.shsvl.update import State
from shsvl_ros.core.wire.packet import MAX_PERIOD, MAX_ROBOTS, MAX_ROUND, Packet


def test_a_state_aged_by_a_year_at_50_hz_regains_its_precision():
    swarm, year = Wired(centre=5e6), 365 * 86_400 * 50
    swarm.run(300, loss=0.3)
    for own in (agent.optimizer for agent in swarm.agents):  # as the literal algorithm would age
        own.round += year
        own.state = State(own.state.w1, own.state.w2 + year * swarm.optimum)
    swarm.sent = []
    swarm.run(600, loss=0.3)
    for _ in range(300):
        swarm.run(1, loss=0.3)
        assert swarm.error < 1e-6


def test_the_last_round_is_not_the_end():
    swarm = Wired()
    for agent in swarm.agents:
        agent.optimizer.round = MAX_ROUND - 50
    swarm.run(500, loss=0.3)
    assert swarm.error < 1e-6
    assert swarm.sent[0].round < 500


def test_a_robot_that_diverges_restarts_and_is_not_trusted():
    swarm = Wired(config_for(parameters=replace(PARAMETERS, alpha=30.0)))
    agent = swarm.agents[-1]
    while not agent.restarts:
        assert agent.round < 100
        swarm.run(1)
    assert not agent.has_team_estimate
    assert np.array_equal(agent.estimate, swarm.anchors[-1])


def test_a_gradient_of_nan_never_reaches_the_network():
    swarm = Wired()
    swarm.run(30)
    swarm.agents[0].weight = np.nan
    swarm.run(5)
    assert np.isfinite(swarm.estimates).all()
    assert np.isfinite([sent.y for sent in swarm.sent]).all()


def test_one_packet_from_a_far_round_moves_nobody():
    swarm = Wired()
    swarm.run(300)
    swarm.agents[0].receive(1, packet(10**9, y=(1e9, 1e9)))
    swarm.run(2)
    assert swarm.agents[0].round == 302
    assert swarm.agents[0].topology.links[1].rejected == {"absurd round": 1}
    assert swarm.error < 1e-9


@st.composite
def well_formed_lies(draw):
    number = draw(st.one_of(st.integers(0, 120), st.integers(0, MAX_ROUND - 10)))
    origin = draw(st.integers(0, (number + 1) * MAX_ROBOTS - 1))
    y = draw(st.lists(st.floats(-1e17, 1e17), min_size=2, max_size=2))
    gain_id, view = draw(st.integers(0, 1)), draw(st.integers(0, 2**52 - 1))
    period = draw(st.integers(1, MAX_PERIOD))
    return [Packet(number + k, origin, gain_id, period, 0, (view,), np.array(y)) for k in range(4)]


@given(st.lists(st.tuples(st.sampled_from([1, 3, 5]), well_formed_lies()), max_size=6))
@example(
    [(1, [packet(first + k)._replace(period=1) for k in range(4)]) for first in (0, 2**41 - 15)]
)
@pytest.mark.slow
def test_the_swarm_returns_to_the_optimum_once_lies_stop(lies):
    swarm = Wired()
    swarm.run(40)
    for sender, packets in lies:
        for lie in packets:
            swarm.agents[0].receive(sender, lie)
        swarm.run(1)
    swarm.run_paced(80)
    for _ in range(20):
        if swarm.error < 1e-6:
            break
        swarm.run_paced(50)
    assert swarm.error < 1e-6


def test_lateness_from_before_a_link_went_down_is_not_held_against_it():
    swarm = Wired()
    swarm.run(100)
    agent, sender = swarm.agents[0], swarm.config.graph.hears[0][0]
    for _ in range(15):  # The sender's packets fall behind, and then stop.
        agent.step()
    for k in range(1, 5):
        agent.receive(sender, swarm.sent[sender]._replace(round=swarm.sent[sender].round + k))
        agent.step()
    assert agent.late_senders == [sender]
    while agent.topology.links[sender].up:
        agent.step()
    assert sender in agent.team.robots
    assert agent.late_senders == []
