"""One swarm runs in virtual time until every estimate stays near a known optimum."""

import math

import numpy as np
from numpy.typing import ArrayLike

from shsvl_ros import Scenario
from shsvl_ros.sim.swarm import VirtualSwarm

PATIENCE = 600.0


def settling_time(
    swarm: Scenario | VirtualSwarm, optimum: ArrayLike, goal: float, lasting: float = 5.0
) -> float:
    """Return the time from which every robot stays within `goal` for `lasting` seconds."""
    swarm = VirtualSwarm(swarm) if isinstance(swarm, Scenario) else swarm
    point, wrong = np.asarray(optimum).tolist(), 0.0
    for _, agent in swarm.rounds(PATIENCE):
        if not math.dist(agent.estimate.tolist(), point) <= goal:
            wrong = swarm.now
        elif swarm.now > wrong + lasting:
            return wrong
    return math.inf
