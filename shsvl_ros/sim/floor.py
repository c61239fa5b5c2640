"""The robots' bases in virtual time, and how near they truly come to each other."""

import math

import numpy as np

from shsvl_ros.core.arrays import Array
from shsvl_ros.drive.base import Base, standing_places
from shsvl_ros.drive.pose import Pose, origin
from shsvl_ros.scenario.model import Scenario

PERIOD = 0.05
"""Seconds between two looks at the floor."""


class Floor:
    """Bases pass through each other. `least_gap`, between any two bodies, then falls below zero."""

    def __init__(self, scenario: Scenario) -> None:
        drive, starts = scenario.drive, [robot.start for robot in scenario.robots]
        self.bases = [Base(pose, scenario.simulator) for pose in standing_places(drive, starts)]
        self.least_gap = math.inf
        self._origins = [origin(drive, start) for start in starts]
        self._width = 2 * drive.radius
        self._pairs = np.triu_indices(len(starts), 1)
        self._before: Array | None = None

    @property
    def positions(self) -> Array:
        """Where the robots truly are."""
        return np.array([base.pose.position for base in self.bases])

    def odometry(self, now: float, robot: int) -> Pose:
        """Return what a robot's odometry reads at `now`."""
        self.bases[robot].advance(now)
        return self.bases[robot].pose.seen_from(self._origins[robot])

    def look(self, now: float) -> None:
        """Bring every base to `now`, and note the closest approach since the last look."""
        for base in self.bases:
            base.advance(now)
        before, after = self._before, self.positions
        if len(after) < 2 or np.array_equal(before, after):  # type: ignore[arg-type]
            return
        self._before, (one, other) = after, self._pairs
        apart = after[one] - after[other]
        change = 0 * apart if before is None else before[one] - before[other] - apart
        when = np.clip(-(apart * change.conj()).real / (np.abs(change) ** 2 + 1e-18), 0, 1)
        self.least_gap = min(
            self.least_gap, float(np.abs(apart + when * change).min()) - self._width
        )
