"""Which way to head: straight for the goal, or round whatever is in between.

Robots too close together to pass between are one wall. The route keeps to one side of a wall that
stands, until it is nearer the goal than ever before, so pockets do not trap it. A wall that moves
is passed on whichever side is shorter now, with a bias to the right that both parties share.
"""

import cmath
import math
from collections.abc import Iterable
from typing import NamedTuple

from shsvl_ros.drive.pose import wrap
from shsvl_ros.drive.rules import SLOP, DriveRules, berth, spacing
from shsvl_ros.drive.steering import Obstacle, entry, shadow

_LEFT, _RIGHT = 1, -1
_BIAS = 0.5
"""Radians by which the other side must be the shorter way round, to be taken."""
_LEEWAY = 0.1
"""Radians to turn further away from a disc, when leaving it."""
_DETOUR = 10
"""Spacings that a robot could drive, without getting nearer, before it tries the other side."""
_WALLED_IN = 9
"""How much faster patience runs out when those who stand leave no side to try."""


class _Disc(NamedTuple):
    """An obstacle as the robot sees it, with the goal along the positive x axis."""

    centre: complex
    radius: float
    bearing: float
    shadow: float
    obstacle: Obstacle

    def blocks(self, heading: float, length: float) -> bool:
        if abs(wrap(heading - self.bearing)) >= self.shadow:
            return False
        inside = abs(self.centre) <= self.radius
        return inside or entry(self.centre * cmath.rect(1.0, -heading), self.radius) < length


class Route:
    """The way to one goal.

    `nearest` is the closest the robot has come since another last came to rest, and it was there
    `stalled` seconds ago.
    """

    def __init__(self, rules: DriveRules) -> None:
        self._rules = rules
        self._sight = spacing(rules.drive) + rules.cruise
        self.patience = _DETOUR * spacing(rules.drive) / min(rules.cruise, rules.speed)
        self.nearest = complex(math.inf, 0)
        self._side = _RIGHT
        self._followed: set[Obstacle] = set()
        self._standing = 0
        self.stalled = 0.0
        self._flipped = False

    @property
    def hopeless(self) -> bool:
        """Whether both sides have been tried in vain, while nobody else came to rest either."""
        return self.stalled > 3 * self.patience

    def way(
        self, position: complex, goal: complex, obstacles: list[Obstacle], seconds: float
    ) -> complex | None:
        """Return the displacement to make for now, `seconds` after the last; None if hemmed in."""
        self._note_progress(position, goal, obstacles, seconds)
        direct, drive = goal - position, self._rules.drive
        for keep in (berth(drive), berth(drive) - 0.9 * drive.clearance):
            discs = self._discs(position, direct, obstacles, keep)
            if (turn := self._turn(discs, abs(direct))) is not None:
                return direct * cmath.rect(1.0, turn)
        if _encloses([disc for disc in discs if disc.obstacle.still], abs(direct)):
            self.stalled += _WALLED_IN * seconds
        return None

    def _note_progress(
        self, position: complex, goal: complex, obstacles: list[Obstacle], seconds: float
    ) -> None:
        self.stalled += seconds
        standing = sum(obstacle.still for obstacle in obstacles)
        if standing > self._standing or abs(goal - position) < abs(goal - self.nearest) - SLOP:
            self._standing = max(standing, self._standing)
            self.nearest, self._followed = position, set()
            self.stalled, self._flipped = 0.0, False
        if self.stalled > self.patience and not self._flipped:
            self._side, self._flipped = -self._side, True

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
                discs.append(_Disc(centre, radius, cmath.phase(centre), angle, obstacle))
        return discs

    def _turn(self, discs: list[_Disc], length: float) -> float | None:
        """Return how far to the left of the goal to head."""
        blockers = [disc for disc in discs if disc.blocks(0.0, length)]
        if not blockers:
            self._side, self._followed = _RIGHT, set()
            return 0.0
        wall = _wall(discs, min(blockers, key=lambda disc: abs(disc.centre) - disc.radius))
        members = {disc.obstacle for disc in wall}
        turn = _sweep(discs, wall, self._side)
        if not members <= self._followed and turn > _BIAS:
            other = _sweep(discs, wall, -self._side)
            if other + _BIAS < turn:
                turn, self._side = other, -self._side
        self._followed = {member for member in members if member.still}
        return self._side * turn if turn < math.inf else None


def _encloses(discs: list[_Disc], length: float) -> bool:
    """Return whether `discs` block the way to the goal, and there is none round them."""
    first = next((disc for disc in discs if disc.blocks(0.0, length)), None)
    return first is not None and all(
        _sweep(discs, _wall(discs, first), side) == math.inf for side in (_LEFT, _RIGHT)
    )


def _sweep(discs: list[_Disc], wall: list[_Disc], side: int) -> float:
    """Return the turn to `side` that leads round `wall`, or infinity if none does.

    Another wall that hides its edge is passed on the inside, through the gap between the two, and
    failing that on the outside.
    """
    while True:
        turn, length = _edge(wall, 0.0, side)
        if turn == math.inf:
            return turn
        screen = next((disc for disc in discs if disc.blocks(side * turn, length)), None)
        if screen is None:
            return turn
        second = _wall(discs, screen)
        back, length = _edge(second, side * turn, -side)
        if back <= turn and not any(disc.blocks(side * (turn - back), length) for disc in discs):
            return turn - back
        wall = wall + second


def _edge(wall: list[_Disc], heading: float, side: int) -> tuple[float, float]:
    """Return the least turn from `heading` that clears `wall`, and how far off that edge is."""
    turn, length = 0.0, 0.0
    while turn < math.tau:
        disc = next((disc for disc in wall if disc.blocks(heading + side * turn, math.inf)), None)
        if disc is None:
            return turn, length
        beyond = wrap(side * (disc.bearing - heading) - turn) + disc.shadow
        turn += beyond + 1e-6
        length = math.sqrt(max(abs(disc.centre) ** 2 - disc.radius**2, 0.0))
    return math.inf, 0.0


def _wall(discs: list[_Disc], first: _Disc) -> list[_Disc]:
    """Return the discs joined to `first` by a chain of overlaps."""
    wall, rest = [first], [disc for disc in discs if disc is not first]
    for brick in wall:
        joined = [d for d in rest if abs(d.centre - brick.centre) < d.radius + brick.radius]
        if joined:
            wall += joined
            rest = [disc for disc in rest if disc not in joined]
    return wall
