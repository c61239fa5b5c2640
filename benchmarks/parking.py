"""Parking from 200 seeded layouts of 2 to 30 robots, with 30% of beacons lost."""

import cmath
import math
import random
import statistics
import sys
from typing import NamedTuple

from benchmarks.floor import Floor, SluggishBase
from shsvl_ros.drive.base import Base
from shsvl_ros.drive.places import honeycomb
from shsvl_ros.drive.rules import rules_for, spacing
from shsvl_ros.drive.settings import Drive

KINDS = ("scattered", "line", "cluster", "crossing", "shuffled", "dead")
LAYOUTS = 200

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
    """How many robots parked elsewhere than at their own place."""


def layout(seed: int) -> tuple[str, Floor]:
    """Return the kind of layout number `seed`, and its floor. Half have sluggish bases."""
    dice = random.Random(seed)
    kind, count = KINDS[seed % len(KINDS)], 2 + seed % 29
    turn = cmath.rect(1.0, dice.uniform(0, math.tau))
    rendezvous, places = _CENTRE, None
    if kind == "line":  # bumper to bumper or spread out, and the rendezvous is on the line
        pitch = dice.choice([_TIGHT, 0.5, 1.0])
        points = [turn * pitch * (i - count / 2) for i in range(count)]
        rendezvous += turn * dice.choice([0, pitch * count / 2 + 2])
    elif kind == "cluster":  # 4 cm between bodies
        points = [turn * point for point in honeycomb(count, _TIGHT)]
        rendezvous += dice.choice([0, 5])
    elif kind == "crossing":  # each goes to the far side of a circle, through its centre
        radius = max(2.0, count * spacing(_DRIVE) / 6)
        points = [cmath.rect(radius, math.tau * i / count) for i in range(count)]
        places = [-point for point in points]
    elif kind == "shuffled":  # each starts on another's place
        points = honeycomb(count, spacing(_DRIVE))
        places = dice.sample(points, count)
    else:
        points = _scatter(dice, count, 5.0 if kind == "scattered" else 1 + math.sqrt(count) / 2)
    starts = [((_CENTRE + p).real, (_CENTRE + p).imag, dice.uniform(-3.14, 3.14)) for p in points]
    offsets = [(place.real, place.imag) for place in places] if places else None
    names = [f"robot_{i + 1}" for i in range(count)]
    floor = Floor(
        rules_for(_DRIVE, names, starts, offsets, loss=0.3, seed=seed),
        lambda *_: rendezvous,
        SluggishBase if seed // len(KINDS) % 2 else Base,
    )
    if kind == "dead":  # up to a third, of which half never start and half die on the way
        dead = dice.sample(range(count), count // 3)
        for robot in dead[1::2]:
            floor.pilots[robot] = None
        floor.run(3.0 + (_DRIVE.roll_call if dead[1::2] else 0.0) + dice.uniform(0, 2))
        for robot in dead[::2]:
            floor.pilots[robot] = None
    return kind, floor


def _scatter(dice: random.Random, count: int, radius: float) -> list[complex]:
    points: list[complex] = []
    while len(points) < count:
        point = cmath.rect(radius * math.sqrt(dice.random()), dice.uniform(0, math.tau))
        if all(abs(point - other) > _TIGHT for other in points):
            points.append(point)
    return points


def trial(seed: int) -> Result:
    """Run one layout to its end."""
    kind, floor = layout(seed)
    seconds, miss, moved = floor.park(), 0.0, 0
    for rules, pilot, position in zip(floor.rules, floor.pilots, floor.positions, strict=True):
        rendezvous = floor.rendezvous(rules.index, floor.now)
        if pilot and pilot.goal is not None and rendezvous is not None:
            miss = max(miss, abs(position - pilot.goal))
            moved += abs(pilot.goal - rendezvous - rules.place) > 1.5 * _DRIVE.goal_step
    return Result(kind, len(floor.rules), seconds, floor.gap, miss, moved)


def main() -> None:
    """Print a table with a row for each kind of layout."""
    results = []
    for seed in range(LAYOUTS):
        print(f"layout {seed + 1} of {LAYOUTS}", end="\r", file=sys.stderr)
        results.append(trial(seed))
    print("| Layout | Runs | Parked | Median s | Longest s | Least gap | Worst miss | Displaced |")
    print("|---|---|---|---|---|---|---|---|")
    for kind in KINDS:
        rows = [result for result in results if result.kind == kind]
        times = [row.seconds for row in rows]
        print(
            f"| {kind} | {len(rows)} | {sum(map(math.isfinite, times))} "
            f"| {statistics.median(times):.0f} | {max(times):.0f} "
            f"| {min(row.gap for row in rows) * 100:.1f} cm "
            f"| {max(row.miss for row in rows) * 100:.1f} cm | {sum(row.moved for row in rows)} |"
        )


if __name__ == "__main__":
    main()
