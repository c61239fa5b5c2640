"""A robot's pose in the world, from its base's odometry."""

import math

from nav_msgs.msg import Odometry as OdometryMessage
from rclpy.node import Node

from shsvl_ros.drive.pose import Pose, origin, plausible, yaw_of
from shsvl_ros.drive.settings import Drive
from shsvl_ros.ros.inbox import Inbox, best_effort


class Odometry:
    """Listens best-effort, which matches reliable and best-effort bases alike."""

    def __init__(self, node: Node, drive: Drive, start: tuple[float, float, float] | None) -> None:
        self._origin = origin(drive, start)
        self._inbox = Inbox(node, OdometryMessage, drive.odom_topic, best_effort(1))
        self.topic: str = self._inbox.subscription.topic_name
        self.fix: tuple[float, Pose] | None = None
        """When the latest pose came, and that pose."""

    @property
    def pose(self) -> Pose | None:
        """The latest x, y and yaw in the world, or None before the first."""
        return self.fix[1] if self.fix else None

    def poll(self, now: float) -> None:
        """Take what has come. A pose that is nonsense counts as not having come."""
        for message in self._inbox.take():
            point, turn = message.pose.pose.position, message.pose.pose.orientation
            pose = Pose(point.x, point.y, yaw_of(turn.x, turn.y, turn.z, turn.w))
            if plausible(pose.x, pose.y) and math.isfinite(pose.yaw):
                self.fix = (now, self._origin.then(pose))
