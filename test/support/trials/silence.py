"""A team that has met loses a robot with no goodbye. How soon do the others stop saying so?"""

import math
from random import Random
from typing import Any, NamedTuple

from shsvl_ros import load
from shsvl_ros.common.activity import Activity
from shsvl_ros.sim.simulation import swarm_of
from support.trials.parking import scatter

NETWORKS: dict[str, dict[str, Any]] = {
    "30%": {"loss": 0.3},
    "70%": {"loss": 0.7},
    "90%": {"loss": 0.9},
    "30%, in bursts of 4": {"loss": 0.3, "model": "burst", "burst": 4},
    "30%, in bursts of 20": {"loss": 0.3, "model": "burst", "burst": 20},
}
CALM = 30.0
"""Seconds for which the team is watched before the death."""
_STEP, _PATIENCE = 0.1, 400.0


class Result(NamedTuple):
    """How one team went."""

    seconds: float
    """From the death until each of the others had stopped saying `parked`."""
    false_alarms: float
    """The share of `CALM` in which some robot reported a silent teammate, though all ran."""


def trial(seed: int, network: str) -> Result:
    """Run a team of 2 to 9 robots, on the lattice or on links that they select."""
    dice, count = Random(seed), 2 + seed % 8
    source = {
        "robots": [{"start": [p.real, p.imag, 0]} for p in scatter(dice, count, 2.0, 0.6)],
        "graph": {"topology": dice.choice(["lattice", "auto"])},
        "network": NETWORKS[network],
        "seed": seed,
    }
    swarm = swarm_of(load(source), "kinematic")
    robots = swarm.robots
    while not all(robot.met for robot in robots):
        assert swarm.now < _PATIENCE, f"seed {seed} has not met"
        swarm.run(_STEP)
    alarms = []
    for _ in range(round(CALM / _STEP)):
        swarm.run(_STEP)
        alarms.append(any("fallen silent" in "".join(r.body.health().complaints) for r in robots))
    swarm.dead.add(dice.randrange(count))
    died_at, unaware = swarm.now, set(swarm.agents)
    while unaware and swarm.now < died_at + _PATIENCE:
        swarm.run(_STEP)
        unaware = {i for i in unaware if robots[i].activity is Activity.PARKED}
    return Result(math.inf if unaware else swarm.now - died_at, sum(alarms) / len(alarms))
