"""One seeded scenario mixes the documented features at random, and is judged by the true poses."""

import cmath
import math
import tempfile
from itertools import permutations
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

import numpy as np
from scipy import ndimage
from scipy.sparse.csgraph import minimum_spanning_tree

from shsvl_ros import Scenario, load
from shsvl_ros.maps.grid import Grid
from shsvl_ros.sim.simulation import swarm_of
from shsvl_ros.sim.trial import Outcome, Trial
from support.trials.floors import PLANS, RESOLUTION, Plan

PATIENCE = 300.0
FLOORS = ("open", *PLANS)
_OBJECTIVES = ("rendezvous", "rendezvous", "formation", "formation", "huber", "travel", "travel")
_FROM_WALLS, _APART = 0.3, 0.7
"""The least metres from a start or a slot to a wall, and to another."""
_OPEN = Plan([(0, 0, 8, 8)], math.inf)
"""Where the robots of an open floor start."""


class Case(NamedTuple):
    """A scenario, and what is done to it from outside."""

    floor: str
    features: tuple[str, ...]
    source: dict[str, Any]
    """What `load` takes."""
    deaths: list[tuple[float, int]]
    """The time of each death and the robot's number, in order of time."""


class Run(NamedTuple):
    """How one seed went."""

    seed: int
    floor: str
    features: tuple[str, ...]
    way_exists: bool
    outcome: Outcome

    @property
    def faults(self) -> list[str]:
        """What was bad about the run."""
        outcome = self.outcome
        found = {
            "CONTACT": outcome.touched,
            "WRONG WHILE OK": outcome.wrong,
            "NOT MET": self.way_exists and not outcome.met,
            "NO COMPLAINT": outcome.unexplained,
        }
        return [name for name, holds in found.items() if holds]

    def __str__(self) -> str:
        outcome = self.outcome
        words = f"seed {self.seed}: {', '.join(self.faults) or 'good'} | {self.floor}, "
        words += f"{', '.join(self.features)} | spread {outcome.spread:.2f} m, "
        words += f"gaps {outcome.least_gap:.3f} and {outcome.least_wall_gap:.3f} m"
        said = {text: name for name, texts in outcome.complaints.items() for text in texts}
        details = [*outcome.wrong.items()][:2] + [(name, text) for text, name in said.items()][:3]
        return words + "".join(f" | {name}: {text}" for name, text in details)


class _Draw:
    """Draws one case, section by section, and writes its files to `folder`."""

    def __init__(self, seed: int, folder: Path) -> None:
        dice = self._dice = Random(f"mix {seed}")
        self._folder, floor = folder, FLOORS[seed % len(FLOORS)]
        plan = PLANS[floor](dice) if floor in PLANS else _OPEN
        self._walled, self._points = floor in PLANS, plan.points(_FROM_WALLS)
        self._starts = self._scatter(dice.randint(3, 8))
        self._slots: list[complex] = []
        self._names = [f"r{i}" for i in range(len(self._starts))]
        self._robots: list[dict[str, Any]] = [
            {"name": name, "start": [*_xy(at), round(dice.uniform(-3.14, 3.14), 2)]}
            for name, at in zip(self._names, self._starts, strict=True)
        ]
        self._source: dict[str, Any] = {"seed": seed, "robots": self._robots, "events": []}
        self._features = [f"{len(self._starts)} robots"]
        if self._walled:
            self._source["map"] = str(plan.write(folder))
            self._features.insert(0, f"{plan.narrowest:.2f} m")
        self._kind = dice.choice(_OBJECTIVES)
        self._objective()
        self._algorithm()
        self._network()
        self._bases()
        deaths = self._events()
        self.case = Case(floor, tuple(self._features), self._source, deaths)

    def _has(self, feature: str, chance: float) -> bool:
        """Return true with that `chance`, and then note the feature."""
        chosen = self._dice.random() < chance
        self._features += [feature] * chosen
        return chosen

    def _scatter(self, count: int) -> list[complex]:
        points: list[complex] = []
        while len(points) < count:
            point = self._dice.choice(self._points)
            if all(abs(point - other) >= _APART for other in points):
                points.append(point)
        return points

    def _objective(self) -> None:
        dice, kind = self._dice, self._kind
        objective = self._source["objective"] = {"type": kind}
        self._features.append(kind)
        middle = dice.choice(self._points)
        if kind == "formation":
            middle = self._formation() if self._walled or dice.random() < 0.5 else self._ring()
        elif kind == "huber":
            objective |= {"scale": dice.choice((1, 2)), "floor": dice.choice((0.05, 0.2, 0.5))}
        elif kind == "travel":
            objective["minimize"] = "latest" if self._has("latest", 0.5) else "total"
            for robot in self._robots if self._has("speeds", 0.4) else ():
                robot["speed"] = round(dice.uniform(0.25, 0.5), 2)
            if self._has("sites", 0.35):
                sites = [middle, *self._scatter(dice.randint(1, 3))]
                objective["sites"] = {f"site{k}": _xy(at) for k, at in enumerate(sites)}
        elif self._has("matrix", 0.15):
            dice.choice(self._robots)["matrix"] = [1, 2]
        if kind != "huber" and self._has("zone", 0.2):
            across, up = dice.uniform(0.4, 1.5), dice.uniform(0.4, 1.5)
            corners = ((-1, -1), (1, -1), (1, 1), (-1, 1))
            self._source["zone"] = [_xy(middle + complex(a * across, b * up)) for a, b in corners]
        # A formation that followed its robots would put its slots into the walls.
        if kind != "travel" and not (self._slots and self._walled) and self._has("reanchor", 0.25):
            objective["reanchor"] = True

    def _formation(self) -> complex:
        """Anchor each robot at a free slot, and return the optimum, which no weight then moves."""
        starts = self._starts
        if self._has("reversed", 0.4):  # Every pair of robots must pass each other.
            order = sorted(starts, key=lambda at: at.real)
            self._slots = [order[-1 - order.index(at)] for at in starts]
        else:
            self._slots = self._scatter(len(starts))
        middle = self._slots[0]  # A zone about it must hold free space.
        for robot, slot in zip(self._robots, self._slots, strict=True):
            robot |= {"anchor": _xy(slot), "offset": _xy(slot - middle)}
        return middle

    def _ring(self) -> complex:
        """Give the robots offsets on a circle, and return a point for any zone."""
        count, radius = len(self._robots), self._dice.uniform(1, 2)
        self._slots = [cmath.rect(radius, math.tau * i / count) for i in range(count)]
        for robot, slot in zip(self._robots, self._slots, strict=True):
            robot["offset"] = _xy(slot)
        return self._dice.choice(self._points)

    def _algorithm(self) -> None:
        dice = self._dice
        algorithm = self._source["algorithm"] = {"rate": 10 if self._has("10 Hz", 0.6) else 20}
        weights = (1, 1, 2, 3)
        if self._kind != "huber" and self._has("any weight", 0.25):
            algorithm["weight_range"], weights = "any", (0.1, 1, 5, 30)
        for robot in self._robots:
            robot["weight"] = dice.choice(weights)

    def _network(self) -> None:
        dice, source = self._dice, self._source
        network = source["network"] = {"loss": dice.choice((0, 0.1, 0.3, 0.3))}
        self._features.append(f"{network['loss']:.0%} loss")
        if network["loss"] and self._has("bursts", 0.3):
            network["model"] = "burst"
        if dice.random() < 0.3:
            network |= {"delay": dice.choice((0.02, 0.05, 0.15, 0.3)), "jitter": 0.02}
            self._features.append(f"{network['delay']} s delay")
        if self._has("duplicates", 0.1):
            network["duplicate"] = 0.1
        topology = dice.choice(("auto",) * 6 + ("lattice", "lattice", "ring", "complete"))
        source["graph"] = {"topology": topology}
        self._features.append(topology)
        if topology == "auto" and self._has("open roster", 0.4):
            source["roster"] = "open"
        if topology == "auto" and self._has("short range", 0.3):
            longest = max(_longest_hop(points) for points in (self._starts, self._slots) if points)
            network["range"] = round(max(longest * dice.uniform(1.15, 1.6), 3.0), 2)
        self._links(topology == "auto" and "range" not in network)

    def _links(self, may_fail: bool) -> None:
        """Draw uneven links and a cut. Links are dead for good only if they `may_fail`."""
        dice, names, network = self._dice, self._names, self._source["network"]
        losses: dict[tuple[str, ...], float] = {}
        if self._has("uneven links", 0.25):
            losses = {pair: dice.choice((0, 0.1, 0.3, 0.6)) for pair in permutations(names, 2)}
            if may_fail and self._has("dead links", 0.7):
                losses[tuple(dice.sample(names, 2))] = 1
                one, other = dice.sample(names, 2)
                if len(names) > 3:  # Two such faults cannot split four robots.
                    losses[one, other] = losses[other, one] = 1
        rows = [(0.0, *pair, loss) for pair, loss in losses.items()]
        side, begin = dice.sample(names, dice.randint(1, len(names) // 2)), self._time()
        end = begin + dice.randint(3, 15)
        if self._has("partition", 0.15):
            cut = {"at": begin, "do": "partition", "robots": side}
            self._source["events"] += [cut, {"at": end, "do": "heal"}]
        elif self._has("cut links", 0.15):
            for pair in permutations(names, 2):
                if (pair[0] in side) != (pair[1] in side):
                    rows += [(begin, *pair, 1), (end, *pair, losses.get(pair, network["loss"]))]
        if rows:
            lines = ["time,sender,hearer,loss", *(",".join(map(str, row)) for row in sorted(rows))]
            (self._folder / "links.csv").write_text("\n".join(lines) + "\n")
            network["links"] = str(self._folder / "links.csv")

    def _bases(self) -> None:
        dice, simulator = self._dice, self._source.setdefault("simulator", {})
        if self._has("sluggish", 0.45):
            simulator |= {"lag": dice.choice((0.1, 0.2)), "slip": dice.choice((0, 0.1))}
            simulator |= {"acceleration": dice.choice((1, 2)), "turn_acceleration": 6}
        if self._has("noisy", 0.3):
            simulator |= {"noise": dice.choice((0.005, 0.01)), "yaw_noise": 0.02}
        if self._has("global poses", 0.2):
            self._source["drive"] = {"pose_source": "pose"}

    def _events(self) -> list[tuple[float, int]]:
        """Draw the events, and return the deaths. Those who leave or die are a minority."""
        dice, names, events = self._dice, self._names, self._source["events"]
        spare = dice.sample(names, (len(names) - 1) // 2)
        if dice.random() < 0.3:
            name, at = spare.pop(), self._time()
            actions = dice.choice((("leave",), ("join",), ("leave", "join")))
            self._features.append(" and ".join(actions))
            events += [{"at": at + 8 * k, "do": do, "robot": name} for k, do in enumerate(actions)]
        changes: list[dict[str, Any]] = []
        if self._has("set weight", 0.12):
            changes.append({"do": "set", "weight": 4})
        pinned = (self._slots and self._walled) or "reanchor" in self._source["objective"]
        if not pinned and self._has("set anchor", 0.12):
            changes.append({"do": "set", "anchor": _xy(dice.choice(self._points))})
        if self._has("set loss", 0.06):
            changes.append({"do": "set", "loss": 0.5})
        if self._has("scramble", 0.12):
            changes.append({"do": "scramble"})
        events += [{"at": self._time(), "robot": dice.choice(names), **keys} for keys in changes]
        if not (spare and self._has("deaths", 0.25)):
            return []
        dead = spare[: dice.randint(1, len(spare))]
        return sorted((self._time(), names.index(name)) for name in dead)

    def _time(self) -> float:
        """Return a time at which robots are likely to be under way, in seconds."""
        return round(self._dice.uniform(4, 22), 1)


def _xy(point: complex) -> list[float]:
    return [round(point.real, 3), round(point.imag, 3)]


def _longest_hop(points: list[complex]) -> float:
    """Return the least range that connects `points`, in metres."""
    return float(minimum_spanning_tree(np.abs(np.subtract.outer(points, points))).max())


def case(seed: int, folder: Path) -> Case:
    """Return case number `seed`. Its map and its links file are written to `folder`."""
    return _Draw(seed, folder).case


def _loaded(seed: int) -> tuple[Case, Scenario]:
    with tempfile.TemporaryDirectory() as folder:
        drawn = case(seed, Path(folder))
        return drawn, load(drawn.source)


def scenario(seed: int) -> Scenario:
    """Return the scenario of case number `seed`. Its deaths are not part of it."""
    return _loaded(seed)[1]


def way_exists(trial: Trial) -> bool:
    """Return whether the live robots are one team, and each can get past the dead to its target.

    A slot must be free. A meeting point on which a dead robot stands is reached beside that robot.
    """
    swarm, judge = trial.swarm, trial.judge
    if not judge.one_team:
        return False
    drive, building, positions = (
        swarm.scenario.drive,
        swarm.scenario.building,
        swarm.floor.positions,
    )
    spacing = 2 * drive.radius + drive.clearance
    dead = [at for i, at in enumerate(positions) if i not in judge.standings]
    targets = [standing.target for standing in judge.standings.values()]
    room = building.room if building else _open_room([*positions, *targets])
    rows, columns = np.indices(room.marked.shape)
    cells, free = room.to_world(columns + 1j * rows), room.marked.copy()
    for at in dead:
        free &= np.abs(cells - at) >= spacing
    parts = ndimage.label(free, np.ones((3, 3)))[0]

    def parts_near(point: complex, reach: float) -> set[int]:
        return set(parts[free & (np.abs(cells - point) <= reach)].tolist())

    for i, standing in judge.standings.items():
        target, reach = standing.target, 1.5 * room.resolution
        if any(abs(target - at) < spacing + reach for at in dead):
            if standing.slot is None:
                reach += 2 * spacing
            elif any(abs(target - at) < spacing for at in dead):
                return False
        if not parts_near(positions[i], drive.radius) & parts_near(target, reach):
            return False
    return True


def _open_room(points: list[complex]) -> Grid:
    """Return a free floor that reaches 2 m beyond `points`."""
    xs, ys = np.real(points), np.imag(points)
    shape = [math.ceil((np.ptp(values) + 4) / RESOLUTION) for values in (ys, xs)]
    return Grid(np.ones(shape, dtype=bool), RESOLUTION, complex(xs.min() - 2, ys.min() - 2))


def trial(seed: int) -> Run:
    """Run case number `seed` to its end."""
    drawn, loaded = _loaded(seed)
    running = Trial(swarm_of(loaded, "kinematic"))
    for at, robot in drawn.deaths:
        running.run(at - running.swarm.now)
        running.swarm.dead.add(robot)
    if drawn.deaths:  # The others need time to notice, and may be wrong about it meanwhile.
        running.run(8.0)
    end = running.swarm.now + PATIENCE
    outcome = running.until_met(PATIENCE)
    while not outcome.met and way_exists(running) and running.swarm.now < end - 1:
        outcome = running.until_met(end - running.swarm.now)  # they may yet agree and set off
    return Run(seed, drawn.floor, drawn.features, way_exists(running), outcome)
