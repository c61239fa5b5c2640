"""How soon 3 to 20 robots stand together, at 30% loss, when the furthest starts 10 m away."""

import math
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse.csgraph import dijkstra

from shsvl_ros import load
from shsvl_ros.record.optimum import CentralOptimum
from shsvl_ros.record.target import Target
from shsvl_ros.scenario.model import Scenario
from shsvl_ros.sim.simulation import swarm_of
from shsvl_ros.sim.trial import Trial
from support.trials.parking import scatter, seconds_to_park
from support.trials.real_maps import base_of, cells_of

SIZES = range(3, 21)
FURTHEST, LEEWAY = 10.0, 1.0
"""Metres from the furthest robot to the meeting point, and by how much a layout may differ."""
OBJECTIVES = {
    "rendezvous": {"type": "rendezvous"},
    "total": {"type": "travel", "minimize": "total"},
    "latest": {"type": "travel", "minimize": "latest"},
}


class Result(NamedTuple):
    """How one layout went. Times are in seconds, and lengths in metres."""

    robots: int
    ratio: float
    """The time until all had parked, over the furthest robot's way at top speed."""
    set_off: float
    """When the furthest robot had gone 0.1 m."""
    turned_back: float
    """The most by which a robot's way grew again, outside the pack. Giving way counts too."""
    gap: float
    wrong: int
    """How many robots were ever wrong while `ok`."""


def has_room(path: Path) -> bool:
    """Return whether a map is large enough for a robot to start `FURTHEST` from its middle."""
    points = cells_of(path)[0]
    return bool(np.abs(points - points.mean()).max() > FURTHEST)


def layout(seed: int, objective: str, path: Path | None = None) -> dict[str, Any]:
    """Return a scenario on the map at `path`, or on an open floor. Robots face at random."""
    dice, count = Random(seed), SIZES[seed % len(SIZES)]
    source = base_of(path) if path else {"network": {"loss": 0.3}}
    source |= {"objective": OBJECTIVES[objective], "seed": seed}
    while True:
        points = _on_map(dice, count, path) if path else scatter(dice, count, FURTHEST, 1.0)
        robots = [{"start": [p.real, p.imag, dice.uniform(-math.pi, math.pi)]} for p in points]
        source["robots"] = robots
        if len(robots) == count and abs(max(_ways(load(source))) - FURTHEST) < LEEWAY:
            return source


def meeting_point(scenario: Scenario) -> complex:
    """Return the central solver's answer for the whole team."""
    return complex(*CentralOptimum(scenario).of_all(range(len(scenario.robots))))


def trial(source: dict[str, Any]) -> Result:
    """Run one `layout` to its end."""
    scenario = load(source)
    run = Trial(swarm := swarm_of(scenario, "kinematic"))
    least = _ways(scenario)
    furthest = least.index(max(least))
    way, start = least[furthest], swarm.floor.bases[furthest].pose.position
    set_off, turned_back = math.inf, 0.0
    while swarm.now < way / scenario.largest.max_speed:
        run.step()
        if abs(swarm.floor.bases[furthest].pose.position - start) > 0.1:
            set_off = min(set_off, swarm.now)
        for i, standing in run.judge.standings.items():
            least[i] = min(least[i], standing.distance)
            if not standing.there:
                turned_back = max(turned_back, standing.distance - least[i])
    end = run.until_met()
    ratio = seconds_to_park(end) / (way / scenario.largest.max_speed)
    gap = min(end.least_gap, end.least_wall_gap)
    return Result(len(least), ratio, set_off, turned_back, gap, len(end.wrong))


def _on_map(dice: Random, count: int, path: Path) -> list[complex]:
    """Return up to `count` cells a metre apart, within `FURTHEST` of a random one."""
    points, graph = cells_of(path)
    ways = dijkstra(graph, indices=dice.randrange(len(points)), limit=FURTHEST)
    chosen: list[complex] = []
    for point in dice.choices(points[np.isfinite(ways)].tolist(), k=10 * count):
        if len(chosen) < count and all(abs(point - other) > 1.0 for other in chosen):
            chosen.append(point)
    return chosen


def _ways(scenario: Scenario) -> list[float]:
    """Return each robot's way from its start to the central solver's meeting point."""
    target = Target(meeting_point(scenario), scenario.building)
    return [target.way(complex(*robot.start[:2])) for robot in scenario.robots]
