"""What a robot's lidar sees, and which of that stays where no map or beacon accounts for it.

As in Nav2's obstacle layer, a beam *marks* the cell in which it ends, and *clears* the marks that
it passes. The safety filter takes every point of the last scan. The planner takes only the marks
that have lasted, so a robot waits for a passer-by and goes round a box.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from shsvl_ros.common.arrays import Array
from shsvl_ros.drive import parameters as tuned
from shsvl_ros.drive.control.reservation import discs_of
from shsvl_ros.drive.localization.belief import Belief
from shsvl_ros.drive.neighbors.beacon import NO_POINTS
from shsvl_ros.drive.neighbors.table import Region
from shsvl_ros.drive.parameters import DriveRules
from shsvl_ros.drive.pose import Command, Pose

_AROUND = np.append(0, np.exp(2j * np.pi * np.arange(8) / 8))


class Scan(NamedTuple):
    """A planar scan, in the scanner's frame. A beam that has hit nothing has the range inf."""

    first_angle: float
    increment: float
    ranges: Array

    @property
    def points(self) -> Array:
        """Where the beams have hit something."""
        hit = np.flatnonzero(self.ranges < math.inf)
        return self.ranges[hit] * np.exp(1j * (self.first_angle + hit * self.increment))

    def passes(self, points: Array, margin: float) -> Array:
        """Return whether the beams on both sides of each point go `margin` metres beyond it."""
        turned = (np.angle(points) - self.first_angle) * math.copysign(1, self.increment)
        before = (turned % math.tau // abs(self.increment)).astype(int)
        whole = abs(self.increment) * (len(self.ranges) + 0.5) > math.tau
        ranges = np.append(self.ranges, [self.ranges[0] if whole else 0.0, 0.0])
        sides = (ranges[np.minimum(k, len(ranges) - 1)] for k in (before, before + 1))
        return np.minimum(*sides) > np.abs(points) + margin


def scan_of(
    first_angle: float,
    increment: float,
    ranges: ArrayLike,
    limits: tuple[float, float] = (0.0, math.inf),
) -> Scan | None:
    """Return the scan in a LaserScan's fields, or None if they hold none.

    As in REP 117, -inf is a hit that is too near to measure. Any other range outside the `limits`
    is no hit: drivers write 0, NaN or inf when nothing comes back.
    """
    metres, (least, most) = np.array(ranges, dtype=float).ravel(), limits
    if not (math.isfinite(first_angle) and 1e-6 < abs(increment) < math.pi):
        return None
    if np.isnan(metres).all():
        return None
    hit = (metres > 0) & ~(metres < least) & ~(metres >= (most or math.inf))
    hits = np.where(hit, metres, math.inf)
    return Scan(first_angle, increment, np.where(metres == -math.inf, max(0.0, least), hits))


class Obstacles:
    """One robot's memory of its scans. Points are in the world."""

    def __init__(self, rules: DriveRules) -> None:
        self.seen = NO_POINTS
        """Every point of the last scan."""
        self.lasting: list[Region] = []
        """The marks that have lasted for `OBSTACLE_PATIENCE`, as one region or none."""
        self._rules = rules
        self._scan: Scan | None = None
        self._scanned_at = -math.inf
        self._marks: dict[complex, tuple[float, float]] = {}  # When a cell was first and last hit.

    def take(self, time: float, scan: Scan) -> None:
        """Take a scan that came at `time`."""
        self._scan, self._scanned_at = scan, time

    def blind(self, now: float) -> bool:
        """Return whether the robot should have scans, and has had none for too long."""
        return self._rules.drive.scans and now - self._scanned_at > tuned.SCAN_TIMEOUT

    @property
    def has_news(self) -> bool:
        """Whether a scan has come since the last `update`."""
        return self._scan is not None

    def update(self, now: float, belief: Belief, last: Command, robots: Sequence[Region]) -> None:
        """Place the new scan in the world, given the `last` command and the other `robots`."""
        scan, self._scan, drive = self._scan, None, self._rules.drive
        assert scan is not None
        pose = belief.pose.after(last, self._scanned_at - now)
        scanner = pose.compose(Pose(*drive.scan_pose or ()))
        heading = np.exp(1j * scanner.yaw)
        points = scanner.position + heading * scan.points
        self.seen = points[np.abs(points - pose.position) > drive.radius]  # The rest is its body.
        if belief.suspicion or abs(last.turn) > tuned.SMEARING_TURN:
            return
        cells = np.array([*self._marks], dtype=complex)
        relative = (cells - scanner.position) / heading
        cleared = scan.passes(relative, tuned.OBSTACLE_CELL) & (np.abs(relative) < tuned.HORIZON)
        self._marks = {
            cell: times
            for (cell, times), gone in zip(self._marks.items(), cleared.tolist(), strict=True)
            if not gone and now - times[1] < tuned.OBSTACLE_MEMORY
        } | {
            cell: (self._marks.get(cell, (now,))[0], now)
            for cell in self._unexplained_cells(pose.position, belief.spread, robots)
        }
        lasting = [c for c, (a, b) in self._marks.items() if b - a >= tuned.OBSTACLE_PATIENCE]
        self.lasting = [Region(np.array(lasting), tuned.OBSTACLE_CELL / 2)] if lasting else []

    def _unexplained_cells(
        self, position: complex, spread: float, robots: Sequence[Region]
    ) -> list[complex]:
        """Return the cells of the nearby points that are on no wall and no robot."""
        tolerance = tuned.SCAN_TOLERANCE + spread
        points = self.seen[np.abs(self.seen - position) < tuned.HORIZON]
        if building := self._rules.building:
            near = building.blocked.at(points[:, None] + tolerance * _AROUND, outside=True)
            points = points[~near.any(axis=1)]
        centres, radii = discs_of(robots, tolerance)
        points = points[(np.abs(points[:, None] - centres) > radii).all(axis=1)]
        cells: list[complex] = np.unique(np.round(points / tuned.OBSTACLE_CELL)).tolist()
        return [cell * tuned.OBSTACLE_CELL for cell in cells]
