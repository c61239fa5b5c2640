"""Swarms on bases whose shortcomings their robots are not told of, judged by the true poses."""

import cmath
import math
from random import Random
from typing import NamedTuple

from shsvl_ros import load
from shsvl_ros.drive.states import State
from shsvl_ros.sim.simulation import swarm_of
from shsvl_ros.sim.trial import Outcome, Trial
from support.trials.parking import miss_of, scatter

_TRACKED = {"lag": 0.15, "noise": 0.001, "yaw_noise": 0.003}
KINDS = {
    "A Burger, with the default `drive`": lambda dice: {"base": "turtlebot3_burger"},
    "A Create 3, with the default `drive`": lambda dice: {"base": "create3"},
    "A marker up to 15 cm off the axle": lambda dice: _TRACKED | {"marker": _marker(dice)},
    "The same, with 1 cm and 2° of noise": lambda dice: (
        {"noise": 0.01, "yaw_noise": 0.035, "marker": _marker(dice)}
    ),
    "A skid-steer that makes 20 to 50% of a turn": lambda dice: (
        _TRACKED | {"turn_slip": dice.uniform(0.5, 0.8)}
    ),
    "Wheels that accelerate at 0.3 to 0.6 m/s²": lambda dice: (
        _TRACKED | {"wheel_acceleration": dice.uniform(0.3, 0.6)}
    ),
    "The same limit on speed alone": lambda dice: (
        _TRACKED | {"acceleration": dice.uniform(0.3, 0.6)}
    ),
    "Wheels that stand below 2 to 8 cm/s": lambda dice: (
        _TRACKED | {"deadband": dice.uniform(0.02, 0.08)}
    ),
    "A slow skid-steer with a marker": lambda dice: (
        _TRACKED | {"marker": _marker(dice), "turn_slip": 0.7, "wheel_acceleration": 0.5}
    ),
}
"""The `simulator` section for each kind of base."""


class Run(NamedTuple):
    """How one swarm did."""

    kind: str
    seed: int
    outcome: Outcome
    alarms: int
    """How many robots ever doubted their poses, all of which were sound."""
    miss: float
    """The furthest that the middle of an axle ended from its goal, in metres."""


def _marker(dice: Random) -> list[float]:
    point = cmath.rect(dice.uniform(0.05, 0.15), dice.uniform(0, math.tau))
    return [point.real, point.imag]


def trial(kind: str, seed: int) -> Run:
    """Gather 4 to 6 robots. With an odd `seed`, they take up a formation whose paths cross."""
    dice = Random(f"bases {seed}")
    points = scatter(dice, dice.randint(4, 6), 3.0, apart=1.2)
    robots = [{"start": [p.real, p.imag, dice.uniform(-math.pi, math.pi)]} for p in points]
    for robot, point in zip(robots, points if seed % 2 else (), strict=False):
        robot["offset"] = [-0.8 * point.real, -0.8 * point.imag]
    simulator = KINDS[kind](dice)
    drive = {"pose_source": "odom" if "base" in simulator else "pose"}
    source = {"robots": robots, "drive": drive, "simulator": simulator, "network": {"loss": 0.3}}
    swarm, doubters = swarm_of(load(source, seed=seed, rate=10), "kinematic"), set()
    running = Trial(swarm)
    while (
        not ((outcome := running.until_met(0.5)).met and outcome.time_to_park) and swarm.now < 120
    ):
        states = (robot.body.navigator.state for robot in swarm.robots)
        doubters |= {i for i, state in enumerate(states) if state is State.POSE_IN_DOUBT}
    return Run(kind, seed, outcome, len(doubters), max(miss_of(swarm, i) for i in swarm.agents))
