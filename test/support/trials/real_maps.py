"""One seeded swarm chooses a meeting point on a real map, or drives to it, at 30% loss.

`SHSVL_MAP_DATA` is a folder of Nav2 maps. A map NAME_keepout is the mask of NAME.
"""

import math
import os
from functools import cache
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import dijkstra

from shsvl_ros import load
from shsvl_ros.sim.simulation import swarm_of
from shsvl_ros.sim.trial import Trial
from support.processes import ROOT
from support.trials.parking import SLUGGISH, seconds_to_park

FOLDER = Path(os.environ.get("SHSVL_MAP_DATA", ROOT.parent / "shared/data/maps"))
OFFICE_MAP = ROOT / "config/office_map.yaml"
RADIUS, PATIENCE = 0.2, 30.0
LIMITS = {"total": 0.02, "latest": 0.05}


class Choice(NamedTuple):
    """The share by which it is slower than the best, when all had it, and how often any changed."""

    excess: float
    seconds: float
    changes: int


class Drive(NamedTuple):
    """Seconds to park, the least gaps, and how many robots complain at the end."""

    seconds: float
    gap: float
    wall_gap: float
    complaining: int
    excess: float
    """The metres by which a robot ended further out than the tightest packing needs."""
    wrong: int
    """How many robots were ever wrong while `ok`."""


def maps() -> list[Path]:
    """Return the maps that there are."""
    return sorted(path for path in FOLDER.glob("*.yaml") if not path.stem.endswith("_keepout"))


def base_of(path: Path) -> dict[str, Any]:
    """Return a scenario on a map, with no robots."""
    mask = path.with_stem(f"{path.stem}_keepout")
    files = {"file": str(path)} | ({"keepout": str(mask)} if mask.exists() else {})
    return {"map": files, "drive": {"radius": RADIUS}, "network": {"loss": 0.3}}


@cache
def cells_of(path: Path) -> tuple[np.ndarray, Any]:
    """Return every cell that a robot fits on, and their graph in sixteen directions."""
    room = load(base_of(path) | {"roster": "open"}).building.room
    number = np.pad(np.cumsum(room.marked).reshape(room.marked.shape) * room.marked, 2) - 1
    rows, columns = np.nonzero(number >= 0)
    links = []
    for i, j in (0, 1), (1, 0), (1, 1), (1, -1), (1, 2), (2, 1), (1, -2), (2, -1):
        other = number[rows + i, columns + j]
        between = number[rows + int(i / 2), columns + int(j / 2)]
        joined = np.flatnonzero((other >= 0) & (between >= 0))
        links.append([joined, other[joined], np.full(len(joined), math.hypot(i, j))])
    one, other, lengths = np.concatenate(links, axis=1)
    shape = (len(rows),) * 2
    graph = coo_matrix((lengths * room.resolution, (one.astype(int), other.astype(int))), shape)
    return room.centres(), (graph + graph.T).tocsr()


def layout(path: Path, seed: int, count: int) -> tuple[list[int], dict[str, Any]]:
    """Return random cells a metre apart or more, and the scenario that starts on them."""
    points, dice, cells = cells_of(path)[0], Random(seed), []
    while len(cells) < count:
        cell = dice.randrange(len(points))
        if all(abs(points[cell] - points[other]) > 1.0 for other in cells):
            cells.append(cell)
    robots = [{"start": [p.real, p.imag, dice.uniform(-3, 3)]} for p in points[cells].tolist()]
    return cells, base_of(path) | {"robots": robots, "seed": seed}


def choose(path: Path, seed: int, minimize: str) -> Choice:
    """Let seven robots choose. With an odd seed, they differ in speed and weight."""
    (points, graph), (cells, source), dice = cells_of(path), layout(path, seed, 7), Random(-seed)
    for robot in source["robots"] if seed % 2 else ():
        robot |= {"speed": dice.uniform(0.25, 0.5), "weight": dice.uniform(1, 2)}
    paces = [[r.get("weight", 1) / r.get("speed", 0.5)] for r in source["robots"]]
    times = dijkstra(graph, indices=cells) * paces
    costs = times.sum(axis=0) if minimize == "total" else times.max(axis=0)
    swarm = swarm_of(load(source | {"objective": {"type": "travel", "minimize": minimize}}), "none")
    answers, unsure = [set() for _ in cells], 0.0
    for number, agent in swarm.rounds(PATIENCE):
        if not agent.has_team_estimate:
            unsure = swarm.now
        elif swarm.now > unsure + 3:
            break
        else:
            answers[number].add(complex(*agent.estimate))
    (answer, *others), changes = (
        {complex(*a.estimate) for a in swarm.agents.values()},
        max(map(len, answers)) - 1,
    )
    excess = costs[np.abs(points - answer).argmin()] / costs.min() - 1
    return Choice(float(excess), math.inf if others or unsure > PATIENCE - 1 else unsure, changes)


def drive(seed: int, path: Path | None = None) -> Drive:
    """Let 3 to 10 robots choose, drive and park. Half have sluggish bases."""
    _, source = layout(path or maps()[seed % len(maps())], seed, 3 + seed // 3 % 8)
    objectives = {"type": "travel"}, {"type": "travel", "minimize": "latest"}, {}
    source |= {"objective": objectives[seed % 5 % 3], "simulator": SLUGGISH if seed % 2 else {}}
    swarm = swarm_of(load(source), "kinematic")
    end = Trial(swarm).until_met(500.0)
    complaining = sum(not robot.health().ok for robot in swarm.robots)
    gaps = end.least_gap, end.least_wall_gap
    return Drive(seconds_to_park(end), *gaps, complaining, end.excess, len(end.wrong))
