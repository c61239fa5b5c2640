"""The robots' bases in virtual time, and how near they truly come to each other."""

import math
from collections.abc import Callable
from random import Random

import numpy as np

from shsvl_ros.common.arrays import Array
from shsvl_ros.drive.pose import Pose, at_axle, origin
from shsvl_ros.physics.base import Base, initial_poses
from shsvl_ros.physics.lidar import SCAN_PERIOD
from shsvl_ros.physics.pose_sensor import PoseSensor
from shsvl_ros.record.contacts import Contacts
from shsvl_ros.robot.body import Body
from shsvl_ros.scenario.model import Scenario

PERIOD = 0.05
"""Seconds between two contact checks, over which a base's path is taken to be straight."""
_AMCL_THRESHOLDS = (0.25, 0.2)
"""The metres or the radians of motion after which AMCL, by default, publishes a new pose."""

Fault = Callable[[float, Pose], tuple[Pose, float] | None]
"""A sensor fault. It maps the time and a correct reading to the pose and the stamp that are
reported, or to None if nothing is."""


class Floor:
    """The simulated bases of a swarm, and their sensors.

    Bases pass through each other, and `least_gap` then falls below zero. `faults` corrupts a
    robot's smooth readings, and `global_faults` its localizer's poses. Both are keyed by robot
    number.
    """

    def __init__(self, scenario: Scenario) -> None:
        drives, starts = scenario.drives, [robot.start for robot in scenario.robots]
        places = initial_poses(scenario.largest, starts, scenario.building)
        self.bases = [
            Base(pose, scenario.simulator, scenario.building, drive)
            for pose, drive in zip(places, drives, strict=True)
        ]
        self.contacts = Contacts(scenario.radii)
        self.faults: dict[int, Fault] = {}
        self.global_faults: dict[int, Fault] = {}
        dice = Random(f"{scenario.seed} poses")
        self._sensors = [PoseSensor(scenario.simulator, drive, dice) for drive in drives]
        self._drives = drives
        self._switched_on = [base.pose for base in self.bases]
        self._scans_due = {i: 0.0 for i, drive in enumerate(drives) if drive.scans}
        self._last_fix: dict[int, Pose] = {}
        self._origins = [*map(origin, drives, starts)]

    @property
    def least_gap(self) -> float:
        """The least distance that there was between two bodies, in metres."""
        return self.contacts.least_gap

    @property
    def least_wall_gap(self) -> float:
        """The least distance between a moving body and a wall, in metres, up to one radius."""
        return min(base.least_gap for base in self.bases)

    @property
    def positions(self) -> Array:
        """Where the robots truly are."""
        return np.array([base.pose.position for base in self.bases])

    def sense(self, now: float, robot: int, body: Body, its_time: float) -> None:
        """Give `body` the robot's sensor readings at `now`. Its own clock then reads `its_time`."""
        self.bases[robot].advance(now)
        truth, drive, sensor = self.bases[robot].pose, self._drives[robot], self._sensors[robot]
        localized = drive.pose_source in ("amcl", "tf")
        seen = sensor.counted(truth) if drive.drifts else truth
        noisy = sensor.noisy(sensor.at_marker(seen.relative_to(self._origins[robot])))
        smooth = noisy
        if localized:
            smooth = sensor.at_marker(sensor.counted(truth).relative_to(self._switched_on[robot]))
        smooth = at_axle(drive, smooth, smooth=True, undo=True)
        if report := self.faults.get(robot, _no_fault)(now, smooth):
            body.locate(its_time, *report)
        if now >= self._scans_due.get(robot, math.inf):
            self._scans_due[robot] = now + SCAN_PERIOD - 1e-6
            body.see(its_time, self.bases[robot].scan(self.bases))
        if not localized:
            return
        gaps = truth.gap(self._last_fix[robot]) if robot in self._last_fix else _AMCL_THRESHOLDS
        if not body.due or gaps[0] >= _AMCL_THRESHOLDS[0] or gaps[1] >= _AMCL_THRESHOLDS[1]:
            self._last_fix[robot] = truth
            tracked = at_axle(drive, noisy, smooth=False, undo=True)
            if report := self.global_faults.get(robot, _no_fault)(now, tracked):
                body.correct(*report)

    def look(self, now: float) -> None:
        """Advance every base to `now`, and note the closest approach since the last call."""
        for base in self.bases:
            base.advance(now)
        self.contacts.look({i: base.pose.position for i, base in enumerate(self.bases)})
        # A wall stops a base, so only the base knows that it has run into one.
        self.contacts.least_wall_gap = self.least_wall_gap


def _no_fault(now: float, reading: Pose) -> tuple[Pose, float]:
    return reading, now
