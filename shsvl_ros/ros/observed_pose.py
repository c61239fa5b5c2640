"""Where the monitor sees one robot go."""

import math
from collections.abc import Iterator

from nav_msgs.msg import Odometry
from rclpy.node import Node
from rclpy.serialization import deserialize_message

from shsvl_ros.drive.base import GROUND_TRUTH
from shsvl_ros.drive.pose import Pose, origin
from shsvl_ros.drive.settings import Drive
from shsvl_ros.ros.inbox import Inbox, age, best_effort
from shsvl_ros.ros.odometry import pose_of
from shsvl_ros.scenario.model import RobotSpec

_QUEUE = 200
_LEAST_STEP = 0.03
"""Seconds. Of faster odometry, only some is read."""


class ObservedPose:
    """Follows the true pose if the base is `simulated`, and otherwise its odometry."""

    def __init__(self, node: Node, drive: Drive, robot: RobotSpec, simulated: bool) -> None:
        topic = f"{robot.name}/{GROUND_TRUTH if simulated else drive.odom_topic}"
        self._inbox = Inbox(node, Odometry, topic, best_effort(_QUEUE), raw=True)
        self._origin = Pose() if simulated else origin(drive, robot.start)
        self._time = -math.inf

    def poses(self, since: float, now: float) -> Iterator[tuple[float, Pose]]:
        """Yield the time and the value of each pose that has come between two looks."""
        for raw, notes in self._inbox.drain():
            time = max(now - age(notes), since)
            if time - self._time >= _LEAST_STEP:
                reading = pose_of(deserialize_message(raw, Odometry))
                if reading.plausible:
                    self._time = time
                    yield time, self._origin.then(reading)
