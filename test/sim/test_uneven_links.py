"""Links that differ, come and go, against the closed-form optimum."""

import csv
import math
from dataclasses import replace

import numpy as np
import pytest
from support.trials import radio

from shsvl_ros import load, simulate
from shsvl_ros.faults.loss_trace import LossTrace
from shsvl_ros.sim.swarm import VirtualSwarm

DEFAULT = load()
NAMES = DEFAULT.names
OPTIMUM = np.average([r.start[:2] for r in DEFAULT.robots], 0, [r.weight for r in DEFAULT.robots])
either = pytest.mark.parametrize("topology", ["complete", "auto"])


def lossy(topology, links, loss=0.1):
    """`links` gives the times and the losses for each sender and hearer, by number."""
    traces = {name: {} for name in NAMES}
    for (sender, hearer), rows in links.items():
        traces[NAMES[hearer]][NAMES[sender]] = LossTrace(*zip(*rows.items(), strict=True))
    return replace(load(topology=topology, loss=loss), traces=traces)


def error(swarm):
    return max(math.dist(agent.estimate, OPTIMUM) for agent in swarm.agents.values())


@either
def test_a_link_that_barely_works_is_left_out_and_named(topology):
    swarm = VirtualSwarm(lossy(topology, {(1, 0): {0: 0.9}, (2, 0): {0: 1.0}}))
    swarm.run(20)
    assert error(swarm) < 1e-6
    values = swarm.robots[0].health().values
    assert {"robot_2", "robot_3"}.isdisjoint(values["links in use"].split(", "))
    if topology == "complete":
        assert "the team is whole without it" in values["not using robot_2"]
        assert values["not using robot_3"] == "never heard"
    else:
        assert "robot_2 0." in values["in range, not needed"]


@either
@pytest.mark.slow
def test_the_best_of_the_poor_links_is_kept_while_it_is_the_only_way(topology):
    poor = {(0, hearer): {0: 0.95} for hearer in range(1, 7)} | {(0, 3): {0: 0.7}}
    swarm = VirtualSwarm(lossy(topology, poor))
    swarm.run(60)
    assert [i for i, agent in swarm.agents.items() if 0 in agent.topology.admission.used] == [3]
    assert error(swarm) < 1e-6


@pytest.mark.slow
def test_a_poor_link_takes_over_when_the_last_good_one_dies():
    links = {(0, hearer): {0: 1.0} for hearer in range(1, 7)}
    swarm = VirtualSwarm(lossy("complete", links | {(0, 1): {0: 0, 25: 1}, (0, 2): {0: 0.7}}))
    swarm.run(25)
    assert 0 not in swarm.agents[2].topology.admission.used
    assert max(error(swarm) for _ in swarm.rounds(45)) < 0.01
    assert 0 in swarm.agents[2].topology.admission.used


@pytest.mark.parametrize("topology", ["lattice", "ring", "complete", "auto"])
@pytest.mark.slow
def test_links_that_come_and_go_hardly_stir_the_estimates_and_stop_no_wheel(topology):
    flaps = {(1, 0): {30: 1.0, 36: 0.3, 50: 1.0}, (4, 3): {33: 1.0, 45: 0.3}}
    swarm = VirtualSwarm(lossy(topology, flaps, loss=0.3))
    swarm.run(30)
    graphs = set()
    for _, agent in swarm.rounds(65):
        assert math.dist(agent.estimate, OPTIMUM) < 0.01
        assert agent.has_team_estimate
        graphs.add(agent.team.sigma)
    assert len(graphs) > 1


def test_a_change_of_weight_is_followed_while_a_link_flaps_without_end():
    flapping = {time: float(time // 2 % 2) for time in range(10, 60, 2)}
    swarm = VirtualSwarm(lossy("lattice", {(1, 0): flapping}))
    swarm.run(12)
    swarm.robots[6].weight = 1.0
    swarm.run(20)
    weights = [*(robot.weight for robot in DEFAULT.robots[:6]), 1.0]
    optimum = np.average([robot.start[:2] for robot in DEFAULT.robots], 0, weights)
    assert max(math.dist(agent.estimate, optimum) for agent in swarm.agents.values()) < 1e-3


@pytest.mark.parametrize(
    "network", [{"loss": 0.7}, {"loss": 0.9}, {"loss": 0.3, "model": "burst", "burst": 20}], ids=str
)
@pytest.mark.slow
def test_loss_that_all_links_share_excludes_none(network):
    swarm = VirtualSwarm(load({"robots": 7, "network": network}))
    swarm.run(30)
    assert {len(agent.topology.admission.used) for _, agent in swarm.rounds(60)} == {3}


@pytest.mark.skipif(
    not radio.FOLDER.exists(), reason="traces are not shipped; set SHSVL_RADIO_DATA"
)
@pytest.mark.parametrize("file", ["orbit_noise_-10dbm.csv", "orbit_noise_0dbm.csv"])
@pytest.mark.parametrize("seed", range(2))
@either
@pytest.mark.slow
def test_measured_wifi(file, topology, seed):
    assert radio.trial(file, topology, seed, duration=45).seconds < 30


@either
@pytest.mark.slow
def test_a_run_s_links_can_be_replayed(topology, tmp_path):
    links = {(1, 0): {0: 0.6}, (2, 0): {0: 1.0}, (3, 0): {0: 0.0, 10: 1.0}}
    simulate(lossy(topology, links, loss=0.0), 30, tmp_path / "field")
    source = {"robots": 7, "network": {"links": str(tmp_path / "field/links.csv")}}
    assert simulate(load(source, topology=topology), 30, tmp_path / "replay").error < 1e-6
    for run in ("field", "replay"):
        with (tmp_path / run / "links.csv").open() as lines:
            rows = list(csv.DictReader(lines))
        assert [float(row["time"]) for row in rows] == sorted(float(row["time"]) for row in rows)
        last = {row["sender"]: float(row["loss"]) for row in rows if row["hearer"] == "robot_1"}
        expected = dict.fromkeys(NAMES[1:], 0) | {"robot_2": 0.6, "robot_3": 1, "robot_4": 1}
        assert last == pytest.approx(expected, abs=0.2)


def test_the_error_is_measured_within_the_groups_that_dead_links_leave():
    dead = {(j, i): {5: 1.0} for i in range(7) for j in range(7) if (i < 3) != (j < 3)}
    result = simulate(lossy("complete", dead), 20)
    assert result.error < 1e-6
    three = np.average([robot.start[:2] for robot in DEFAULT.robots[:3]], 0, [1, 1.5, 2])
    assert result.optima["robot_1"] == pytest.approx(three)


def test_a_poor_link_that_dies_is_complained_of_while_it_is_still_waited_for():
    swarm = VirtualSwarm(lossy("ring", {(1, 0): {0: 0.0, 10: 0.9, 13: 1.0}}, loss=0.0))
    swarm.run(16)
    while swarm.agents[0].topology.links[1].up:
        assert not swarm.robots[0].health().ok
        swarm.run(0.5)
    assert "no longer hears robot_2" in swarm.robots[0].health().complaints
