"""Robots cross a circle 8 m wide with no loss, or a crowd of robots sets off at once."""

import cmath
import math
from random import Random
from typing import NamedTuple

import numpy as np

from shsvl_ros import load
from shsvl_ros.sim.simulation import swarm_of
from shsvl_ros.sim.trial import Outcome, Trial

RADIUS = 4.0
UNDER_WAY, EARLY = 0.2, 20.0
"""A robot is under way once it has moved so many metres. They are counted after so many seconds."""


class Crowd(NamedTuple):
    """How many robots were under way early, and how the run ended."""

    under_way: int
    parked: int
    outcome: Outcome


def cross(count: int, seed: int) -> Outcome:
    """Send each robot to the far side of the circle. They must first agree on its centre."""
    dice = Random(f"crossing {seed}")
    points = [cmath.rect(RADIUS, math.tau * i / count) for i in range(count)]
    robots = [
        {"start": [p.real, p.imag, dice.uniform(-math.pi, math.pi)], "offset": [-p.real, -p.imag]}
        for p in points
    ]
    source = {"robots": robots, "objective": {"type": "formation"}, "seed": seed}
    return Trial(swarm_of(load(source), "kinematic")).until_met(200.0)


def crowd(count: int = 100, limit: float = 300.0) -> Crowd:
    """Run the default scenario with `count` robots, for at most `limit` seconds."""
    swarm = swarm_of(load(robots=count), "kinematic")
    running, starts, moved = Trial(swarm), swarm.floor.positions, np.zeros(count, dtype=bool)
    while swarm.now < EARLY - 1e-6:
        running.step()
        moved |= np.abs(swarm.floor.positions - starts) >= UNDER_WAY
    outcome = running.until_met(limit - EARLY)
    return Crowd(int(moved.sum()), len(swarm.parked), outcome)
