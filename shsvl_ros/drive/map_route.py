"""Which way to head among walls.

The roadmap says how far every place is from the goal. Twice a second the robot finds the way, round
walls and robots, to the cell near it that gains most by that measure, and it heads for the furthest
point of that way that it can see. Robots that jam each other back off, each after a random wait.
"""

import math
from random import Random

import numpy as np

from shsvl_ros.core.arrays import Array
from shsvl_ros.drive.route import Route
from shsvl_ros.drive.rules import SLOP, DriveRules, berth
from shsvl_ros.drive.steering import Obstacle
from shsvl_ros.maps.building import Building
from shsvl_ros.maps.vicinity import Vicinity

_GREED = 4.0
"""Metres of local way that a metre gained is worth."""
_COMFORT, _TOLERANCE = 0.1, 0.25
"""A short cut keeps the room that the way has, up to so many metres, less this share of a gap."""
# In seconds.
_REPLAN, _DETOUR, _BACKING, _MEEK = 0.5, 5.0, 3.0, 15.0
_NEARER = 0.02


class MapRoute(Route):
    """The way to one goal."""

    def __init__(self, rules: DriveRules, building: Building) -> None:
        super().__init__(rules)
        self._building, drive = building, rules.drive
        self._keep, self._reach = 2 * drive.radius + drive.clearance, 4 * berth(drive)
        self._dice: Random | None = None
        self._field: tuple[complex, Array] | None = None  # a goal, and the metres to it
        self._path = np.zeros(0, dtype=complex)
        self._least = math.inf
        self._now = self._jammed = 0.0
        self._planned = self._detoured = self._backed = -math.inf
        self._rest, self._temper = 0j, 0.0

    def way(
        self, position: complex, goal: complex, obstacles: list[Obstacle], seconds: float
    ) -> complex | None:
        """Return the displacement to make for now, `seconds` after the last; None if hemmed in."""
        self._now, self.stalled = self._now + seconds, self.stalled + seconds
        near = [o for o in obstacles if abs(o.centre - position) < 1.5 * self._reach + o.doubt]
        discs = [(o.centre, self._keep + _NEARER + o.doubt * o.still) for o in near]
        close = berth(self._rules.drive) + 0.3
        rivals = [o.centre for o in near if not o.still and abs(o.centre - position) < close]
        backing = self._gives_way(position, bool(rivals), seconds)
        if backing or self._now >= max(self._planned + _REPLAN, self._backed + _BACKING):
            around = Vicinity(self._building, position, self._reach, discs)
            self._planned = self._now
            if backing:
                apart = np.abs(around.points[:, None] - np.array(rivals)).min(axis=1)
                self._path = around.path(
                    np.argmin(0.3 * around.lengths - np.minimum(apart, 2 * close))
                )
            else:
                self._path = self._onwards(around, position, goal, obstacles)
        target = self._furthest_seen(position, discs)
        return target - position if target == goal or abs(target - position) > SLOP else None

    def _gives_way(self, position: complex, crowded: bool, seconds: float) -> bool:
        """Return whether to begin backing off. One that has just done so is quicker to again."""
        self._dice = self._dice or Random(f"{self._rules.name} {position:.2f}")
        if not crowded or abs(position - self._rest) > 2 * SLOP:
            self._rest, self._jammed, self._temper = position, 0.0, self._dice.random()
        self._jammed += seconds
        meek = self._now - self._backed < _MEEK
        if self._jammed < (1.2 + 1.5 * self._temper if meek else 2.0 + 3.0 * self._temper):
            return False
        self._backed, self._jammed = self._now, -_BACKING
        return crowded

    def _onwards(
        self, around: Vicinity, position: complex, goal: complex, obstacles: list[Obstacle]
    ) -> Array:
        here = len(around.points) // 2
        field = self._metres_to(goal, around.nodes[here], obstacles)
        left = field[around.nodes]
        last = int(np.abs(around.points - self._building.nearest(goal)).argmin())
        in_reach = abs(around.points[last] - goal) < 2 * self._keep
        if in_reach and around.lengths[last] < math.inf and left[last] < self._reach / 2:
            path = np.append(around.path(last), goal)
            togo = min(left[here], abs(goal - position)) if len(path) < 8 else left[here]
        else:
            path, togo = around.path(np.argmin(around.lengths + _GREED * left)), left[here]
        standing = sum(obstacle.still for obstacle in obstacles)
        if togo < self._least - SLOP or standing > self._standing:
            self._least, self.nearest, self.stalled = togo, position, 0.0
            self._standing = max(standing, self._standing)
        return path

    def _metres_to(self, goal: complex, node: int, obstacles: list[Obstacle]) -> Array:
        """Return them from each node; once the robot is held up, round those who stand."""
        building = self._building
        if self._field is None or abs(goal - self._field[0]) > self._keep:
            self._field, self._least = (goal, building.distances(goal)), math.inf
        elif min(self.stalled, self._now - self._detoured) > _DETOUR:
            self._detoured, points = self._now, building.roadmap.points
            shunned = np.zeros(len(points), dtype=bool)
            for obstacle in (o for o in obstacles if o.still):
                shunned |= np.abs(points - obstacle.centre) < self._keep + obstacle.doubt
            shunned[node] = False
            field = building.roadmap.distances(building.nearest(goal), shunned)
            if self._field[1][node] + self._reach < field[node] < math.inf:
                self._field, self._least = (goal, field), math.inf
        return self._field[1]

    def _furthest_seen(self, position: complex, discs: list[tuple[complex, float]]) -> complex:
        building, first = self._building, int(np.abs(self._path - position).argmin())
        path = self._path[min(first + 1, len(self._path) - 1) :]
        corners = building.corners.centres(position, self._reach + building.margin)
        things = np.append(corners, [centre for centre, _ in discs]) - position
        radii = np.append(np.full(len(corners), building.margin), [radius for _, radius in discs])
        ways = path[:, None] - position
        along = np.clip((things * ways.conj()).real / (np.abs(ways) ** 2 + 1e-12), 0, 1)
        on_line, at_end = (
            (np.abs(things - p) - radii).min(axis=1, initial=_COMFORT) for p in (along * ways, ways)
        )
        here, give = (np.abs(things) - radii).min(initial=_COMFORT), _TOLERANCE * building.clearance
        on_path = np.minimum(np.minimum.accumulate(at_end), here)
        least = min(here - 1e-9, -give)  # else each step would give up a little more
        seen = np.flatnonzero(on_line >= np.maximum(on_path - give, least))
        return complex(path[seen[-1] if len(seen) else 0])
