"""Where the monitor sees one robot go."""

import math
from collections.abc import Iterator
from dataclasses import replace

from rclpy.node import Node

from shsvl_ros.drive.localization.locator import Locator
from shsvl_ros.drive.pose import Pose
from shsvl_ros.drive.settings import Drive
from shsvl_ros.physics.base import GROUND_TRUTH
from shsvl_ros.ros.poses.sources import pose_source
from shsvl_ros.scenario.model import RobotSpec

_QUEUE = 20
_LEAST_STEP = 0.03
"""Seconds. Of faster poses, only some are kept."""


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
        """Yield the time and the value of each pose that has come between two looks."""
        for reading in self._source.take():
            if not reading.pose.plausible:
                continue
            if not reading.smooth:
                self._locator.correct(reading.pose, reading.stamp, reading.repeats)
                continue
            self._locator.locate(reading.pose, reading.stamp)
            time = max(now - reading.waited, since)
            if time - self._time >= _LEAST_STEP and (pose := self._locator.pose):
                self._time = time
                yield time, pose
