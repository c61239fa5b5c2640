"""One seeded swarm whose radios reach a few metres drives and parks, at 30% loss within range."""

import cmath
import math
from random import Random

from shsvl_ros import load
from shsvl_ros.sim.simulation import swarm_of
from shsvl_ros.sim.swarm import VirtualSwarm
from shsvl_ros.sim.trial import Trial
from support.trials.parking import SLUGGISH, Result, result_of

KINDS = ("cloud", "tree", "cloud", "chain", "cloud", "tree", "cloud", "arc")
SWEEP = 200
"""The number of seeds over which a swarm grows from 5 robots to 30."""
PATIENCE = 1500.0
CENTRED = 0.06
"""Metres from the optimum within which the parked robots' mean must lie."""


def points_of(kind: str, count: int, reach: float, dice: Random) -> list[complex]:
    """Return starts, each within `reach` of an earlier one. In a chain, of that one alone."""
    points, heading = [0j], dice.uniform(0, math.tau)
    while len(points) < count:
        if kind in ("chain", "arc"):
            heading += dice.uniform(-0.2, 0.2) + (4.0 / count if kind == "arc" else 0.0)
            points.append(points[-1] + cmath.rect(reach * dice.uniform(0.55, 0.95), heading))
            continue
        apart = reach * 0.6 if kind == "tree" else 0.6
        step = cmath.rect(dice.uniform(apart, 0.95 * reach), dice.uniform(0, math.tau))
        point = dice.choice(points) + step
        if all(abs(point - other) >= apart for other in points):
            points.append(point)
    return points


def layout(seed: int) -> tuple[str, VirtualSwarm]:
    """Return the kind of layout number `seed`, and its swarm."""
    dice, kind, count = Random(seed), KINDS[seed % len(KINDS)], 5 + seed * 26 // SWEEP % 26
    reach = dice.uniform(3.0, 6.0)
    robots = [
        {"start": [100 + p.real, 50 + p.imag, dice.uniform(-3, 3)], "weight": dice.uniform(1, 2)}
        for p in points_of(kind, count, reach, dice)
    ]
    source = {
        "robots": robots,
        "graph": {"topology": "auto"},
        "network": {"loss": 0.3, "range": reach},
        "simulator": SLUGGISH if dice.random() < 0.5 else {},
        "seed": seed,
    }
    return kind, swarm_of(load(source), "kinematic")


def off_centre(swarm: VirtualSwarm) -> float:
    """Return the metres from the robots' true mean to the weighted mean of their starts."""
    specs = swarm.scenario.robots
    optimum = sum(s.weight * complex(*s.start[:2]) for s in specs) / sum(s.weight for s in specs)
    return float(abs(swarm.floor.positions.mean() - optimum))


def trial(seed: int) -> Result:
    """Run one layout until all have met and parked, with their mean within 6 cm of the optimum."""
    kind, swarm = layout(seed)
    running = Trial(swarm)
    outcome = running.until_met(PATIENCE)
    while outcome.met and off_centre(swarm) >= CENTRED and swarm.now < PATIENCE - 1:
        outcome = running.until_met(PATIENCE - swarm.now)
    result, off = result_of(kind, swarm, outcome), off_centre(swarm)
    seconds = result.seconds if off < CENTRED else math.inf
    return result._replace(seconds=seconds, miss=max(result.miss, off))
