"""The `robots` key: each robot's name, start pose and weight."""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from shsvl_ros.drive.settings import Drive
from shsvl_ros.scenario import limits
from shsvl_ros.scenario.reading.names import robot_name
from shsvl_ros.scenario.reading.value import Value, quoted, suggestion

COMMON_KEYS = ("name", "start", "weight")

_CENTRE = (100.0, 50.0)
"""The point, in metres, around which robots are placed when only their count is given."""
_MIN_CELL, _CELL_RADII = 2.0, 8
"""A cell of the placement grid is at least this many metres wide, and this many robot radii, so
that robots start well apart."""
_JITTER = 0.4
"""The share of a cell's width over which a robot's position is random."""


@dataclass(frozen=True)
class Entry:
    """One robot as it is listed. Its objective reads the rest of `value`."""

    name: str
    start: tuple[float, float, float] | None
    weight: float
    value: Value
    drive: Drive = Drive()


def read_roster(robots: Value, seed: int, radius: float, any_weight: bool) -> list[Entry]:
    """Return the listed robots or, if `robots` is a count, that many placed from the `seed`."""
    if not robots or isinstance(robots.data, dict):
        raise robots.error(
            "must be a count, such as `robots: 7`, or a list with a `- ` before each robot"
        )
    if not robots.is_list:
        placed = _scatter(robots.integer(1, limits.ROBOTS), seed, radius)
        robots = Value(placed, robots.origin, robots.keys, robots.lines)
    if not 1 <= len(robots.data) <= limits.ROBOTS:
        raise robots.error(
            f"must list from 1 to {limits.ROBOTS:,} robots, not {len(robots.data):,}"
        )
    entries: dict[str, Entry] = {}
    for number, robot in enumerate(robots.items(), 1):
        name = robot_name(robot["name"]) if robot["name"] else f"robot_{number}"
        if name in entries:
            raise robot["name"].error(f"two robots are named `{name}`; rename one")
        x, y, yaw = (*point(robot["start"]), 0.0)[:3] if robot["start"] else (0.0, 0.0, 0.0)
        weight = read_weight(robot["weight"], any_weight) if robot["weight"] else 1.0
        entries[name] = Entry(name, (x, y, yaw) if robot["start"] else None, weight, robot)
    return list(entries.values())


def read_weight(value: Value, any_weight: bool) -> float:
    """Return a robot's weight."""
    if not any_weight and value.number() == 0:
        mend = "it may be 0 only with `algorithm.weight_range: any`"
        raise value.error(f"must be at least {limits.WEIGHTS[0]:g}; {mend}")
    return value.number(0 if any_weight else limits.WEIGHTS[0], limits.WEIGHTS[1])


def point(value: Value, sizes: Sequence[int] = (2, 3)) -> tuple[float, ...]:
    """Return a list of coordinates within the limits, whose length is one of `sizes`."""
    return value.vector(sizes, minimum=-limits.COORDINATE, maximum=limits.COORDINATE)


def number_of(name: Value, numbers: dict[str, int]) -> int:
    """Return the number of the robot that `name` refers to."""
    if name.text() not in numbers:
        mend = suggestion(name.text(), numbers)
        raise name.error(f"no robot is named {quoted(name.text())}; {mend}")
    return numbers[name.text()]


def refuse_overlap(entries: Sequence[Entry], key: str) -> None:
    """Refuse two bodies that overlap at their `start`, or at their `offset`."""
    placed = [entry for entry in entries if entry.value[key]]
    spots = np.array([complex(*point(entry.value[key])[:2]) for entry in placed])
    radii = np.array([entry.drive.radius for entry in placed])
    for later, entry in enumerate(placed[1:], 1):
        apart, needed = np.abs(spots[:later] - spots[later]), radii[:later] + radii[later]
        other = (apart / needed).argmin()
        if apart[other] < needed[other] * (1 - 1e-6):
            raise entry.value[key].error(
                f"{entry.name} and {placed[other].name} overlap: they are "
                f"{apart[other]:.3g} m apart and need {needed[other]:g} m; move one, lower "
                "`drive.radius`, or set `drive.enabled: false`"
            )


def _scatter(count: int, seed: int, radius: float) -> list[dict[str, Any]]:
    """Put robots in about half the cells of a square grid, each somewhat off its cell's centre.

    Only `Random.random` is used, the one stream that Python promises never to change.
    """
    draw = random.Random(seed).random
    side, cell = math.ceil(math.sqrt(2 * count)), max(_MIN_CELL, _CELL_RADII * radius)
    robots = []
    for index in sorted(range(side * side), key=lambda _: draw())[:count]:
        x, y = (
            centre + cell * (step - (side - 1) / 2 + _JITTER * (draw() - 0.5))
            for centre, step in zip(_CENTRE, divmod(index, side), strict=True)
        )
        robots.append({"start": [round(n, 3) for n in (x, y, math.tau * (draw() - 0.5))]})
    return robots
