"""One seeded swarm with lidars meets among obstacles that are on no map, at 30% loss."""

import cmath
import math
import tempfile
from pathlib import Path
from random import Random
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from shsvl_ros import load
from shsvl_ros.scenario import Scenario
from shsvl_ros.sim.simulation import swarm_of
from shsvl_ros.sim.trial import Outcome, Trial
from support.maps import write_map
from support.trials.parking import SLUGGISH

KINDS = ("scattered", "on the ways", "at the meeting point", "two rooms")
_BASES = (None, "turtlebot3_burger", None, "turtlebot4", None)
_ROOMS = "\n".join(["#" * 18, *(f"#{'.' * 8}{wall}{'.' * 7}#" for wall in "#..####..#"), "#" * 18])
"""At half a metre a letter: 9 by 6 m, with two doors 1 m wide."""
_ROOM_TO_PASS = 0.1
"""Metres on each side of a robot, beyond its clearance, with which a way counts as one."""


class Run(NamedTuple):
    """How one layout went."""

    seed: int
    kind: str
    way_exists: bool
    outcome: Outcome


def scenario(seed: int) -> Scenario:
    """Return layout number `seed`: 3 to 7 robots, and 3 to 10 obstacles 0.1 to 1 m across."""
    dice, kind = Random(seed), KINDS[seed % len(KINDS)]
    indoors = kind == "two rooms"

    def anywhere() -> complex:
        x = dice.uniform(1, 8)
        return anywhere() if indoors and abs(x - 4.75) < 0.7 else complex(x, dice.uniform(1, 5))

    starts: list[complex] = []
    while len(starts) < 3 + seed % 5:
        at = anywhere()
        starts += [at] * all(abs(at - other) > 0.9 for other in starts)
    middle, obstacles = sum(starts) / len(starts), list[list[float]]()
    for _ in range(dice.randint(3, 10)):
        at, radius = anywhere(), dice.uniform(0.05, 0.5)
        if kind == "on the ways":
            at = middle + (dice.choice(starts) - middle) * dice.uniform(0.4, 0.8)
        elif kind == "at the meeting point" and len(obstacles) < 2:
            at = middle + cmath.rect(dice.uniform(0, 0.7), dice.uniform(0, math.tau))
        elif indoors and not obstacles:
            at = complex(4.75, dice.choice([1.5, 4.5]))
        if all(abs(at - start) > radius + 0.35 for start in starts):
            obstacles.append([at.real, at.imag, radius])
    base = _BASES[seed // len(KINDS) % len(_BASES)]
    source = {
        "robots": [{"start": [at.real, at.imag, dice.uniform(-3, 3)]} for at in starts],
        "drive": {"scan_topic": "scan", "base": base},
        "simulator": {"obstacles": obstacles} | (SLUGGISH if seed % 3 and not base else {}),
        "network": {"loss": 0.3},
        "seed": seed,
    }
    with tempfile.TemporaryDirectory() as folder:
        return load(
            source | ({"map": str(write_map(Path(folder), _ROOMS))} if indoors else {}), rate=10
        )


def way_exists(scenario: Scenario, target: complex) -> bool:
    """Return whether all robots can get to the same free space, at or beside the meeting point."""
    drive, building = scenario.drive, scenario.building
    cells = np.arange(-2, 11, 0.025) + 1j * np.arange(-2, 8, 0.025)[:, None]
    free = np.ones(cells.shape, dtype=bool)
    if building:
        free &= building.with_extra_clearance(_ROOM_TO_PASS).at(cells)
    for x, y, radius in scenario.simulator.obstacles:
        free &= (
            np.abs(cells - complex(x, y)) > radius + drive.radius + drive.clearance + _ROOM_TO_PASS
        )
    parts = ndimage.label(free)[0][free]
    ends = [target, *(complex(*robot.start[:2]) for robot in scenario.robots if robot.start)]
    return len({parts[np.abs(cells[free] - end).argmin()] for end in ends}) == 1


def trial(seed: int) -> Run:
    """Run one layout to its end."""
    running = Trial(swarm_of(loaded := scenario(seed), "kinematic"))
    outcome, target = running.until_met(), running.judge.standings[0].target
    return Run(seed, KINDS[seed % len(KINDS)], way_exists(loaded, target), outcome)
