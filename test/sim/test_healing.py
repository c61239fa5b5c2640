"""Each thing that a network does to a swarm, at 30% loss, against the closed-form optimum."""

import math
from dataclasses import replace
from random import Random

import numpy as np
import pytest

from shsvl_ros import Conditions, certify, cycle
from shsvl_ros.core.gains.base import GainState
from shsvl_ros.core.wire.packet import Message
from shsvl_ros.robot.share import config_of, robot_of
from shsvl_ros.scenario import load
from shsvl_ros.sim.swarm import VirtualSwarm

DEFAULT = load()
STARTS = np.array([robot.start[:2] for robot in DEFAULT.robots]) - (100, 50)
WEIGHTS = np.array([robot.weight for robot in DEFAULT.robots])
DIAMETER = max(math.dist(a, b) for a in STARTS for b in STARTS)
ALL = list(range(7))
SIDE, REST = [0, 1, 4], [2, 3, 5, 6]  # each is strongly connected on the lattice
UTM = (448_250.0, 5_411_950.0)
everywhere = pytest.mark.parametrize("centre", [(0.0, 0.0), UTM], ids=["origin", "utm"])


class Run(VirtualSwarm):
    def __init__(self, centre=(100.0, 50.0), drift=0.0, network=None, starts=STARTS, **sections):
        self.starts, self.weights = starts + centre, WEIGHTS.copy()
        robots = [
            {"name": f"r{i}", "start": self.starts[i].tolist(), "weight": float(WEIGHTS[i])}
            for i in ALL
        ]
        network = {"loss": 0.3, **(network or {})}
        self.scenario = load({"robots": robots, "network": network, **sections})
        super().__init__(self.scenario, drift)

    def error(self, team=ALL, among=None):
        optimum = np.average(self.starts[team], axis=0, weights=self.weights[team])
        agents = self.agents
        return max(math.dist(agents[i].estimate, optimum) for i in among or team if i in agents)

    def worst(self, seconds, team=ALL):
        return max(self.error(team) for _ in self.rounds(self.now + seconds))

    def heals(self, *teams):
        """Within 1 mm in 10 s, and then exact."""
        self.run(10)
        assert max(self.error(team) for team in teams) < 1e-3
        self.run(15)
        assert max(self.error(team) for team in teams) < 1e-5

    def complaints(self, robot):
        return "; ".join(self.robots[robot].health().complaints)


def at(time, do, **details):
    return {"at": time, "do": do, **details}


@everywhere
@pytest.mark.parametrize("robot", ALL)
@pytest.mark.slow
def test_leave(centre, robot):
    run = Run(centre, events=[at(10, "leave", robot=f"r{robot}")])
    run.run(10)
    run.heals([i for i in ALL if i != robot])
    assert run.complaints((robot + 1) % 7) == f"not strongly connected to r{robot}"


@everywhere
@pytest.mark.slow
def test_join_long_after_the_start(centre):
    run = Run(centre, events=[at(150, "join", robot="r3")])
    run.run(150)
    assert 3 not in run.agents
    assert run.worst(10) < 2 * DIAMETER
    assert run.error() < 1e-3
    run.heals(ALL)
    assert run.complaints(3) == ""


@everywhere
@pytest.mark.parametrize("away", [0.0, 0.3, 1.0, 5.0])
@pytest.mark.slow
def test_restart(centre, away):
    run = Run(centre, events=[at(20, "leave", robot="r2"), at(20 + away, "join", robot="r2")])
    run.run(20 + away)
    assert run.worst(10) < 2 * DIAMETER
    assert run.error() < 1e-3
    run.heals(ALL)


@everywhere
@pytest.mark.slow
def test_scramble(centre):
    run = Run(centre, events=[at(10, "scramble", robot="r1")])
    run.run(9.9)
    assert run.worst(0.3) > 10
    run.run(9.8)
    assert run.error() < 1e-3
    run.heals(ALL)


@everywhere
@pytest.mark.slow
def test_weight_change(centre):
    run = Run(centre, events=[at(10, "set", robot="r0", weight=3.5)])
    run.run(10)
    run.weights[0] = 3.5
    assert run.error() > 0.1
    run.heals(ALL)


@everywhere
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_partition_and_merge(centre, seed):
    events = [at(10, "partition", robots=[f"r{i}" for i in SIDE]), at(60, "heal")]
    run = Run(centre, events=events, seed=seed)
    run.run(10)
    run.heals(SIDE, REST)
    run.run(25)
    assert run.error() > 0.1
    assert run.worst(10) < 2 * DIAMETER
    assert run.error() < 1e-3
    run.heals(ALL)


def test_a_join_that_closes_a_ring_between_distant_ends():
    turns = np.arange(7) * math.tau / 7
    circle = 5 * np.column_stack([np.cos(turns), np.sin(turns)])
    run = Run(starts=circle, graph={"topology": "ring"}, events=[at(30, "join", robot="r3")])
    run.run(30)
    assert run.worst(10) < 2 * 10
    run.heals(ALL)


def test_a_link_that_fails_one_way():
    run = Run(graph={"topology": "complete"})
    run.run(5)
    run.hearers[0].remove(1)
    run.heals(ALL)
    assert "no longer hears r0" in run.complaints(1)


@pytest.mark.parametrize("fault", ["deaf", "mute"])
def test_a_robot_connected_one_way_only_says_so_and_does_no_harm(fault):
    run = Run()
    run.run(5)
    if fault == "mute":
        run.hearers[0] = []
    else:
        run.hearers = [[i for i in row if i != 0] for row in run.hearers]
    run.heals(ALL[1:])
    assert "not strongly connected to r1, r2" in run.complaints(0)
    assert not run.agents[0].has_team_estimate


@pytest.mark.slow
def test_an_unbalanced_custom_graph():
    hears = {f"r{i}": [f"r{(i + 1) % 7}", *(["r0"] if 0 < i < 6 else [])] for i in ALL}
    run = Run(graph={"topology": "custom", "hears": hears})
    run.run(120)
    assert run.error() < 1e-6


@pytest.mark.slow
def test_what_is_left_gets_parameters_that_are_certified_for_it():
    run = Run(UTM)
    run.run(10)
    run.hearers = [[(j - 1) % 7] for j in ALL]
    assert run.worst(120) < 2 * DIAMETER
    assert run.error() < 1e-5
    for agent in run.agents.values():
        gains = agent.gains.tuning
        assert agent.gains.state is GainState.CERTIFIED
        assert gains.loss >= 0.3
        proof = certify(gains.parameters, Conditions(4, graph=cycle(7), loss=gains.loss))
        assert proof.rho <= gains.rho + 1e-4


@everywhere
@pytest.mark.slow
def test_300_ms_of_delay_with_jitter_and_duplicates(centre):
    run = Run(centre, network={"delay": 0.3, "jitter": 0.1, "duplicate": 0.2})
    assert run.worst(120) < 2 * DIAMETER
    assert run.error() < 1e-3
    run.run(120)
    assert run.error() < 1e-5


@pytest.mark.parametrize("delay", [0.0, 0.005])
@pytest.mark.slow
def test_a_clean_network_keeps_the_configured_rate(delay):
    run = Run(network={"delay": delay, "jitter": delay})
    run.run(5)
    assert sum(1 for _ in run.rounds(35)) == pytest.approx(7 * 20 * 30, rel=0.005)


def test_the_rate_returns_when_latency_ends():
    run = Run(network={"delay": 0.3})
    run.run(60)
    assert sum(1 for _ in run.rounds(70)) < 7 * 5 * 10
    for robot in run.robots:
        robot.faults.network, robot.faults.loss = DEFAULT.network, DEFAULT.network.loss
    run.run(40)
    assert sum(1 for _ in run.rounds(120)) == pytest.approx(7 * 20 * 10, rel=0.01)


@everywhere
@pytest.mark.slow
def test_drifting_clocks(centre):
    run = Run(centre, drift=0.05)
    run.heals(ALL)
    assert run.worst(30) < 1e-5


@everywhere
@pytest.mark.parametrize("seconds", [0.1, 0.5, 3.0, 30.0])
@pytest.mark.slow
def test_a_frozen_process(centre, seconds):
    run = Run(centre)
    run.run(15)
    run.freeze(4, seconds)
    assert run.worst(seconds + 10) < 2 * DIAMETER
    assert run.error() < 1e-3
    run.heals(ALL)


@pytest.mark.slow
def test_a_large_swarm_whose_rounds_are_scattered_falls_into_step():
    swarm, random = VirtualSwarm(load(robots=50, rate=5)), Random(0)
    for _ in range(4):  # as when fifty processes start on two cores
        for robot in range(50):
            swarm.freeze(robot, random.uniform(0, 4))
        swarm.run(3)
    swarm.run(40)
    optimum = np.mean([robot.objective.anchor for robot in swarm.scenario.robots], axis=0)
    assert max(math.dist(agent.estimate, optimum) for agent in swarm.agents.values()) < 1e-3


@pytest.mark.parametrize("model", ["synchronous", "burst"])
@pytest.mark.slow
def test_the_other_loss_models(model):
    run = Run(network={"model": model})
    run.run(60)
    assert run.error() < 1e-6


def test_bad_packets_are_counted_and_named():
    run = Run()
    run.run(15)
    fingerprint = float(config_of(run.scenario).codec.fingerprint)
    for data in ([1.0], [9.0] * 10, [1.0, fingerprint, 1e15, *[0.0] * 7], [1.0, *[math.nan] * 9]):
        run.send(1, Message(data, 8))
    assert run.worst(1) < 1e-5
    values = run.robots[0].health().values
    for reason in ("wrong length", "other version", "absurd round", "not finite"):
        assert values[f"rejected from r1: {reason}"] == "1"


def test_a_robot_with_other_parameters_is_left_out_by_name():
    run = Run()
    other = replace(config_of(run.scenario), lipschitz=9.0)
    run.robots[1] = robot_of(run.scenario, other, 1, None)
    run.heals([0, *ALL[2:]])
    assert "rejects packets from r1 (other parameters)" in run.complaints(0)


def test_loss_above_the_design_is_reported():
    run = Run(algorithm={"design_loss": 0.3}, events=[at(10, "set", loss=0.6)])
    run.run(10)
    assert run.robots[0].health().values["certified"] == "true"
    run.run(40)
    assert "outside its certificate: loss is above" in run.complaints(0)
    assert run.error() < 1e-6
