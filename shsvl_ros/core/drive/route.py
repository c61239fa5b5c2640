"""Which way to head: straight for the goal, or round whatever is in between.

Robots that stand too close to pass between are one wall. The route follows a wall on one side until
it is nearer the goal than ever before, so pockets do not trap it. Robots that meet keep right.
"""

import cmath
import math
from collections.abc import Iterable
from typing import NamedTuple

from shsvl_ros.core.drive.brief import SLOP, DriveBrief, berth, spacing
from shsvl_ros.core.drive.crowd import Obstacle
from shsvl_ros.core.drive.steering import entry, shadow

_LEFT, _RIGHT = 1, -1
_KEEP_RIGHT = 0.5
"""Radians by which the left must be the shorter way round a moving robot, to be taken."""
_LEEWAY = 0.1
"""Radians to turn further away from a disc, when leaving it."""
_DETOUR = 8
"""Spacings that a robot could drive, without getting nearer, before it tries the other side."""


class _Disc(NamedTuple):
    """An obstacle as the robot sees it, with the goal along the positive x axis."""

    centre: complex
    radius: float
    bearing: float
    shadow: float
    still: bool

    def blocks(self, heading: float, length: float) -> bool:
        if abs(math.remainder(heading - self.bearing, math.tau)) >= self.shadow:
            return False
        inside = abs(self.centre) <= self.radius
        return inside or entry(self.centre * cmath.rect(1.0, -heading), self.radius) < length


class Route:
    """The way to one goal. `failures` counts the detours that led nowhere."""

    def __init__(self, brief: DriveBrief) -> None:
        self._brief = brief
        self._sight = spacing(brief.drive) + brief.cruise
        self._patience = _DETOUR * spacing(brief.drive) / brief.cruise
        self._side = 0
        self._nearest = math.inf
        self._stalled = 0.0
        self.failures = 0

    def way(
        self, position: complex, goal: complex, obstacles: list[Obstacle], seconds: float
    ) -> complex | None:
        """Return the displacement to make for now, `seconds` after the last; None if hemmed in."""
        direct = goal - position
        self._note_progress(abs(direct), seconds)
        drive = self._brief.drive
        for keep in (berth(drive), berth(drive) - 0.9 * drive.clearance):
            discs = self._discs(position, direct, obstacles, keep)
            if (turn := self._turn(discs, abs(direct))) is not None:
                return direct * cmath.rect(1.0, turn)
        return None

    def _note_progress(self, distance: float, seconds: float) -> None:
        self._stalled += seconds
        if distance < self._nearest - SLOP:
            self._nearest, self._stalled, self._side = distance, 0.0, 0
        elif self._stalled > self._patience * (1 + self.failures):
            self._stalled, self._side = 0.0, -self._side
            self.failures += 1

    def _discs(
        self, position: complex, direct: complex, obstacles: Iterable[Obstacle], keep: float
    ) -> list[_Disc]:
        """Return what matters: moving robots nearby, and all that stand. None covers the goal."""
        discs, length = [], abs(direct)
        for obstacle in obstacles:
            centre = (obstacle.centre - position) * length / direct
            distance = abs(centre)
            if obstacle.still or distance < self._sight + obstacle.doubt:
                radius = min(keep + obstacle.doubt, 0.99 * abs(centre - length))
                angle = shadow(distance, radius, obstacle) + (_LEEWAY if distance <= radius else 0)
                discs.append(_Disc(centre, radius, cmath.phase(centre), angle, obstacle.still))
        return discs

    def _turn(self, discs: list[_Disc], length: float) -> float | None:
        """Return how far to the left of the goal to head."""
        blockers = [disc for disc in discs if disc.blocks(0.0, length)]
        if not blockers:
            self._side = 0
            return 0.0
        first = min(blockers, key=lambda disc: abs(disc.centre) - disc.radius)
        if not self._side:
            left, right = (_sweep(discs, first, side) for side in (_LEFT, _RIGHT))
            self._side = _LEFT if left + (0 if first.still else _KEEP_RIGHT) < right else _RIGHT
        turn = _sweep(discs, first, self._side)
        return self._side * turn if turn < math.inf else None


def _sweep(discs: list[_Disc], first: _Disc, side: int) -> float:
    """Return the least turn to `side` that clears the wall of `first`, and all met on the way."""
    walls = _wall(discs, first)
    turn, length = 0.0, 0.0
    while turn < math.tau:
        heading = side * turn
        disc = next((disc for disc in walls if disc.blocks(heading, math.inf)), None)
        if disc is None:
            disc = next((disc for disc in discs if disc.blocks(heading, length)), None)
            if disc is None:
                return turn
            walls += _wall(discs, disc)
        turn += side * math.remainder(disc.bearing - heading, math.tau) + disc.shadow + 1e-6
        length = math.sqrt(max(abs(disc.centre) ** 2 - disc.radius**2, 0.0))
    return math.inf


def _wall(discs: list[_Disc], first: _Disc) -> list[_Disc]:
    """Return the discs joined to `first` by a chain of overlaps."""
    wall, rest = [first], [disc for disc in discs if disc is not first]
    for brick in wall:
        joined = [d for d in rest if abs(d.centre - brick.centre) < d.radius + brick.radius]
        if joined:
            wall += joined
            rest = [disc for disc in rest if disc not in joined]
    return wall
