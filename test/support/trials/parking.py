"""One seeded layout of 2 to 30 whole robots parks on an open floor, at 30% loss."""

import cmath
import math
import random
from typing import Any, NamedTuple

from shsvl_ros import lattice, load
from shsvl_ros.sim.simulation import swarm_of
from shsvl_ros.sim.swarm import VirtualSwarm
from shsvl_ros.sim.trial import Outcome, Trial

KINDS = ("scattered", "line", "cluster", "crossing", "shuffled", "dead")
SLUGGISH = {"lag": 0.1, "acceleration": 2.0, "turn_acceleration": 6.0}

_TIGHT, _SPACING = 2 * 0.15 + 0.04, 0.9
"""Metres between the centres of default robots: bumper to bumper, and with room to pass."""
_ROLL_CALL = 15.0
"""Seconds for which robots wait, by default, for one that never starts."""
_CENTRE = complex(100, 50)


class Result(NamedTuple):
    """How one layout went: seconds to park, the least gap, and the worst miss of a goal."""

    kind: str
    robots: int
    seconds: float
    gap: float
    miss: float
    excess: float
    """The metres by which a robot ended further out than the tightest packing needs."""
    wrong: int
    """How many robots were ever wrong while `ok`."""


def layout(seed: int) -> tuple[str, VirtualSwarm]:
    """Return the kind of layout number `seed`, and its swarm. Half have sluggish bases."""
    dice = random.Random(seed)
    kind, count = KINDS[seed % len(KINDS)], 2 + seed % 29
    turn = cmath.rect(1.0, dice.uniform(0, math.tau))
    shift, places = 0j, None  # each robot's anchor is `shift` from its start
    if kind == "line":  # bumper to bumper or spread out, and the rendezvous is on the line
        pitch = dice.choice([_TIGHT, 0.5, 1.0])
        points = [turn * pitch * (i - count / 2) for i in range(count)]
        shift = turn * dice.choice([0, pitch * count / 2 + 2])
    elif kind == "cluster":  # 4 cm between bodies
        points = [turn * point for point in honeycomb(count, _TIGHT)]
        shift = dice.choice([0, 5])
    elif kind == "crossing":  # each goes to the far side of a circle, through its centre
        radius = max(2.0, count * _SPACING / 6)
        points = [cmath.rect(radius, math.tau * i / count) for i in range(count)]
        places = [-point for point in points]
    elif kind == "shuffled":  # each starts on another's place
        points = honeycomb(count, _SPACING)
        places = dice.sample(points, count)
    else:
        points = scatter(dice, count, 5.0 if kind == "scattered" else 1 + math.sqrt(count) / 2)
    robots: list[dict[str, Any]] = [
        {
            "start": [*_xy(_CENTRE + p), dice.uniform(-3.14, 3.14)],
            "anchor": _xy(_CENTRE + p + shift),
        }
        for p in points
    ]
    for robot, place in zip(robots, places or (), strict=False):
        robot["offset"] = _xy(place)
    dead = victims(dice, count, count // 3) if kind == "dead" else []
    simulator = SLUGGISH if seed // len(KINDS) % 2 else {}
    source = {"robots": robots, "network": {"loss": 0.3}, "simulator": simulator, "seed": seed}
    swarm = swarm_of(load(source, rate=10 if dead else 20), "kinematic")  # those run longest
    if dead:  # half never start, and half die on the way
        swarm.dead.update(dead[1::2])
        swarm.run(6.0 + (_ROLL_CALL - 3 if dead[1::2] else 0.0) + dice.uniform(0, 2))
        swarm.dead.update(dead[::2])
    return kind, swarm


def honeycomb(count: int, spacing: float) -> list[complex]:
    """Return a compact patch of a hexagonal lattice, whose mean is the origin."""
    span = range(-math.isqrt(count) - 1, math.isqrt(count) + 2)
    cells = sorted((a * a + a * b + b * b, a, b) for a in span for b in span)[:count]
    points = [spacing * complex(a + b / 2, b * math.sqrt(3) / 2) for _, a, b in cells]
    mean = sum(points) / count
    return [point - mean for point in points]


def scatter(dice: random.Random, count: int, radius: float, apart: float = _TIGHT) -> list[complex]:
    """Return points within `radius` of the origin, at least `apart` from each other."""
    points: list[complex] = []
    while len(points) < count:
        point = cmath.rect(radius * math.sqrt(dice.random()), dice.uniform(0, math.tau))
        if all(abs(point - other) > apart for other in points):
            points.append(point)
    return points


def victims(dice: random.Random, count: int, how_many: int) -> list[int]:
    """Return robots without which the lattice stays strongly connected."""
    while True:
        chosen = dice.sample(range(count), how_many)
        if lattice(count).among(set(range(count)) - set(chosen)).strongly_connected:
            return chosen


def seconds_to_park(outcome: Outcome) -> float:
    """Return when the robots had both met and said that they were parked, or inf."""
    if outcome.time_to_meet is None or outcome.time_to_park is None:
        return math.inf
    return max(outcome.time_to_meet, outcome.time_to_park)


def miss_of(swarm: VirtualSwarm, robot: int) -> float:
    """Return the metres from a robot's true position to its goal; inf if it has none."""
    goal = swarm.robots[robot].body.goal
    return math.inf if goal is None else abs(swarm.floor.bases[robot].pose.position - goal)


def result_of(kind: str, swarm: VirtualSwarm, outcome: Outcome) -> Result:
    """Return the result of a layout that has been run."""
    seconds, miss = seconds_to_park(outcome), max(miss_of(swarm, i) for i in swarm.agents)
    count, wrong = len(swarm.robots), len(outcome.wrong)
    return Result(kind, count, seconds, outcome.least_gap, miss, outcome.excess, wrong)


def trial(seed: int) -> Result:
    """Run one layout to its end."""
    kind, swarm = layout(seed)
    return result_of(kind, swarm, Trial(swarm).until_met())


def _xy(point: complex) -> list[float]:
    return [point.real, point.imag]
