"""One robot's pose in the world, as the monitor reads it."""

import math
from collections.abc import Iterator
from dataclasses import replace

from rclpy.node import Node

from shsvl_ros.drive.localization.locator import Locator
from shsvl_ros.drive.pose import Pose, at_axle
from shsvl_ros.drive.settings import Drive
from shsvl_ros.physics.base import GROUND_TRUTH
from shsvl_ros.ros.poses.sources import pose_source
from shsvl_ros.scenario.model import RobotSpec

_QUEUE = 20
"""Poses kept between two polls of the monitor, which is enough for a source at 200 Hz."""
_MIN_INTERVAL = 0.03
"""The least seconds between two recorded poses, so that a fast source does not bloat the file."""


class ObservedPose:
    """Follows the true pose if the base is `simulated`, and otherwise the robot's own source."""

    def __init__(self, drive: Drive, robot: RobotSpec, simulated: bool) -> None:
        if simulated:
            drive = replace(drive, pose_source="odom", pose_frame="world", odom_topic=GROUND_TRUTH)
        self._drive, self._name, self._locator = drive, robot.name, Locator(drive, robot.start)
        self._time = -math.inf

    def connect(self, node: Node) -> None:
        """Listen through `node`, which is in the swarm's namespace."""
        self._source = pose_source(node, self._drive, self._name, f"{self._name}/", _QUEUE)

    def poses(self, since: float, now: float) -> Iterator[tuple[float, Pose]]:
        """Yield the arrival time and the value of each pose since the last poll, at `since`."""
        for reading in self._source.take():
            if not reading.pose.plausible:
                continue
            axle = at_axle(self._drive, reading.pose, reading.smooth)
            if not reading.smooth:
                self._locator.correct(axle, reading.stamp, reading.repeats)
                continue
            self._locator.locate(axle, reading.stamp)
            time = max(now - reading.waited, since)
            if time - self._time >= _MIN_INTERVAL and (pose := self._locator.pose):
                self._time = time
                yield time, pose
