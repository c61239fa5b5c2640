"""Parking from 200 seeded layouts of 2 to 30 whole robots, at 30% loss."""

import cmath
import math
import random
import statistics
from multiprocessing import Pool
from typing import Any, NamedTuple

from shsvl_ros import lattice, load
from shsvl_ros.drive.places import honeycomb
from shsvl_ros.drive.rules import spacing
from shsvl_ros.drive.settings import Drive
from shsvl_ros.sim.simulation import swarm_of
from shsvl_ros.sim.swarm import VirtualSwarm

KINDS = ("scattered", "line", "cluster", "crossing", "shuffled", "dead")
LAYOUTS = 200
SLUGGISH = {"lag": 0.1, "acceleration": 2.0, "turn_acceleration": 6.0}

_DRIVE = Drive()
_TIGHT = 2 * _DRIVE.radius + 0.04
_CENTRE = complex(100, 50)


class Result(NamedTuple):
    """How one layout went: seconds to park, the least gap, and the worst miss of a goal."""

    kind: str
    robots: int
    seconds: float
    gap: float
    miss: float
    moved: int
    """How many robots parked elsewhere than at their own place about the true optimum."""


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
        radius = max(2.0, count * spacing(_DRIVE) / 6)
        points = [cmath.rect(radius, math.tau * i / count) for i in range(count)]
        places = [-point for point in points]
    elif kind == "shuffled":  # each starts on another's place
        points = honeycomb(count, spacing(_DRIVE))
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
        swarm.run(6.0 + (_DRIVE.roll_call - 3 if dead[1::2] else 0.0) + dice.uniform(0, 2))
        swarm.dead.update(dead[::2])
    return kind, swarm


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


def park(swarm: VirtualSwarm, limit: float = 300.0) -> float:
    """Run until all who are there have been parked for 3 s, and return when they parked, or inf."""
    since, end = swarm.now, swarm.now + limit
    while swarm.now - since < 3.0:
        if swarm.now > end:
            return math.inf
        swarm.run(0.1)
        if not swarm.agents.keys() <= swarm.parked:
            since = swarm.now
    return since


def trial(seed: int) -> Result:
    """Run one layout to its end."""
    kind, swarm = layout(seed)
    seconds, miss, moved = park(swarm), 0.0, 0
    specs = [swarm.scenario.robots[i] for i in swarm.agents]
    optimum = sum(complex(*s.objective.anchor) - complex(*s.offset or ()) for s in specs) / len(
        specs
    )
    for i in swarm.agents:
        body = swarm.robots[i].body
        goal = math.inf if body.goal is None else body.goal
        miss = max(miss, abs(swarm.floor.positions[i] - goal))
        moved += abs(goal - optimum - body.rules.place) > 1.5 * _DRIVE.goal_step
    return Result(kind, len(swarm.robots), seconds, swarm.floor.least_gap, miss, moved)


def _xy(point: complex) -> list[float]:
    return [point.real, point.imag]


def main() -> None:
    """Print a table with a row for each kind of layout."""
    with Pool() as pool:
        report(pool.map(trial, range(LAYOUTS), chunksize=1))


def report(results: list[Result]) -> None:
    """Print the table, and the seeds of the layouts that failed."""
    print("| Layout | Runs | Parked | Median s | Longest s | Least gap | Worst miss | Displaced |")
    print("|---|---|---|---|---|---|---|---|")
    for kind in dict.fromkeys(result.kind for result in results):
        rows = [result for result in results if result.kind == kind]
        times = [row.seconds for row in rows]
        print(
            f"| {kind} | {len(rows)} | {sum(map(math.isfinite, times))} "
            f"| {statistics.median(times):.0f} | {max(times):.0f} "
            f"| {min(row.gap for row in rows) * 100:.1f} cm "
            f"| {max(row.miss for row in rows) * 100:.1f} cm | {sum(row.moved for row in rows)} |"
        )
    if failed := [seed for seed, r in enumerate(results) if r.seconds == math.inf or r.gap <= 0]:
        print(f"\nNot parked, or touched: seeds {failed}")
