"""`topology: auto`, and radios that reach a few metres."""

import math

import numpy as np
import pytest
from support.trials import ranges, rosters

from shsvl_ros import load, simulate
from shsvl_ros.sim.simulation import swarm_of
from shsvl_ros.sim.swarm import VirtualSwarm
from shsvl_ros.sim.trial import Trial


def in_a_row(xs, reach, topology="auto"):
    robots = [{"start": [x, 0]} for x in xs]
    return load({"robots": robots, "network": {"range": reach}}, topology=topology)


@pytest.mark.parametrize("robots", [10, 24])
@pytest.mark.slow
def test_what_a_robot_sends_and_hears_is_bounded_and_the_graph_mixes_well(robots):
    traffic = rosters.traffic(robots, settling=12.0)
    assert traffic.sent <= 200
    assert traffic.heard <= 15
    assert traffic.sigma < 0.7
    assert traffic.error < 1e-4


@pytest.mark.parametrize("topology", ["complete", "auto"])
def test_nothing_is_heard_beyond_the_range(topology):
    result = simulate(in_a_row([0, 2, 4, 9, 11], 3.0, topology), 20)
    assert [x[0] for x in result.estimates.values()] == pytest.approx([2, 2, 2, 10, 10], abs=1e-5)
    assert result.error < 1e-5


def test_given_parameters_are_certified_for_the_graphs_that_robots_pick():
    gains = {"alpha": 0.2, "delta": 0.7, "zeta": 0.4, "eta": 0.1}
    swarm = VirtualSwarm(load({"robots": 5, "algorithm": {"parameters": gains}}, topology="auto"))
    swarm.run(3)
    assert swarm.robots[0].health().values["certified"] == "true"


@pytest.mark.slow
def test_a_robot_that_only_a_full_one_hears_is_let_in():
    swarm = VirtualSwarm(load({"robots": 15}, topology="auto"))
    swarm.hearers[14] = []
    swarm.run(5)
    swarm.hearers[14] = [max(range(14), key=lambda i: len(swarm.agents[i].topology.links))]
    swarm.run(10)
    assert {len(agent.team.robots) for agent in swarm.agents.values()} == {15}
    assert max(len(agent.topology.links) for agent in swarm.agents.values()) <= 10


@pytest.mark.slow
def test_robots_that_start_one_by_one_do_not_form_a_chain():
    events = [{"at": k / 2, "do": "join", "robot": f"robot_{k + 1}"} for k in range(24)]
    swarm = VirtualSwarm(load({"robots": 24, "events": events}, topology="auto"))
    swarm.run(18)
    assert max(agent.team.sigma for agent in swarm.agents.values()) < 0.85
    assert {len(agent.team.robots) for agent in swarm.agents.values()} == {24}


@pytest.mark.parametrize("seed", [0, 1, 3, 7, 11])
@pytest.mark.slow
def test_a_swarm_of_short_range_parks_at_the_optimum_of_all(seed):
    result = ranges.trial(seed)
    assert result.seconds < math.inf
    assert result.gap > 0


@pytest.mark.slow
def test_a_chain_at_the_limit_of_its_range_is_never_cut_and_never_parks_wrong_while_well():
    swarm = swarm_of(in_a_row(2.95 * np.arange(7), 3.0), "kinematic")
    trial = Trial(swarm)
    outcome = trial.run(5)
    while len(swarm.parked) < 7 or not outcome.met or ranges.off_centre(swarm) > 0.06:
        assert swarm.now < 200
        outcome = trial.run(0.5)
        assert np.diff(np.sort(swarm.floor.positions.real)).max() <= 3.0
    assert outcome.clean


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_two_robots_that_cannot_hear_each_other_pass_by_a_third_s_word(tmp_path, seed):
    (tmp_path / "links.csv").write_text("0,a,b,1\n0,b,a,1\n")
    robots = [
        {"name": "a", "start": [-4, 0, 0], "offset": [3, 0]},
        {"name": "b", "start": [4, 0, 3.14], "offset": [-3, 0]},
        {"name": "c", "start": [0, 5], "offset": [0, 5]},
    ]
    network = {"links": str(tmp_path / "links.csv"), "loss": 0.3}
    scenario = load({"robots": robots, "network": network}, topology="auto", seed=seed)
    result = simulate(scenario, 70, sim="kinematic")
    assert result.least_gap > 0
    assert [result.poses[name][0] for name in "ab"] == pytest.approx([3, -3], abs=0.05)
