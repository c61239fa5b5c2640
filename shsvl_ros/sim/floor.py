"""The robots' bases in virtual time, and how near they truly come to each other."""

from collections.abc import Callable
from random import Random

import numpy as np

from shsvl_ros.common.arrays import Array
from shsvl_ros.drive.pose import Pose, origin
from shsvl_ros.physics.base import Base, as_read, standing_places
from shsvl_ros.record.contacts import Contacts
from shsvl_ros.robot.body import Body
from shsvl_ros.scenario.model import Scenario

PERIOD = 0.05
"""Seconds between two looks at the floor."""
_UPDATE = (0.25, 0.2)
"""The metres or radians of motion after which AMCL speaks, by default."""

Fault = Callable[[float, Pose], tuple[Pose, float] | None]
"""From the time and an honest reading to what is reported, with its stamp; None is silence."""


class Floor:
    """Bases pass through each other. `least_gap`, between any two bodies, then falls below zero.

    `faults` and `global_faults` spoil a robot's smooth poses, and those of its localization.
    """

    def __init__(self, scenario: Scenario) -> None:
        drive, starts = scenario.drive, [robot.start for robot in scenario.robots]
        stands = standing_places(drive, starts, scenario.building)
        self.bases = [Base(pose, scenario.simulator, scenario.building) for pose in stands]
        self.contacts = Contacts(drive.radius)
        self.faults: dict[int, Fault] = {}
        self.global_faults: dict[int, Fault] = {}
        self._settings, self._dice = scenario.simulator, Random(f"{scenario.seed} poses")
        self._localized = drive.pose_source in ("amcl", "tf")
        self._switched_on = [base.pose for base in self.bases]
        self._last_fix: dict[int, Pose] = {}
        self._origins = [origin(drive, start) for start in starts]

    @property
    def least_gap(self) -> float:
        """The least distance that there was between two bodies, in metres."""
        return self.contacts.least_gap

    @property
    def least_wall_gap(self) -> float:
        """The same between a moving body and a wall, up to a robot's radius."""
        return min(base.least_gap for base in self.bases)

    @property
    def positions(self) -> Array:
        """Where the robots truly are."""
        return np.array([base.pose.position for base in self.bases])

    def sense(self, now: float, robot: int, body: Body, its_time: float) -> None:
        """Give `body` what the robot's sensors read at `now`, which it calls `its_time`."""
        self.bases[robot].advance(now)
        truth = self.bases[robot].pose
        noisy = as_read(truth.seen_from(self._origins[robot]), self._settings, self._dice)
        smooth = truth.seen_from(self._switched_on[robot]) if self._localized else noisy
        if report := self.faults.get(robot, _honest)(now, smooth):
            body.locate(its_time, *report)
        if not self._localized:
            return
        gaps = truth.gap(self._last_fix[robot]) if robot in self._last_fix else _UPDATE
        if not body.due or gaps[0] >= _UPDATE[0] or gaps[1] >= _UPDATE[1]:
            self._last_fix[robot] = truth
            if report := self.global_faults.get(robot, _honest)(now, noisy):
                body.correct(*report)

    def look(self, now: float) -> None:
        """Bring every base to `now`, and note the closest approach since the last look."""
        for base in self.bases:
            base.advance(now)
        self.contacts.look({i: base.pose.position for i, base in enumerate(self.bases)})
        # A wall stops a base, so only the base knows that it has run into one.
        self.contacts.least_wall_gap = self.least_wall_gap


def _honest(now: float, reading: Pose) -> tuple[Pose, float]:
    return reading, now
