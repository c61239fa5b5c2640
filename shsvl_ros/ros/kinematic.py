"""The built-in simulator: ideal differential-drive bases, `cmd_vel` in and `odom` out."""

import math

from geometry_msgs.msg import Twist, TwistStamped
from nav_msgs.msg import Odometry
from rclpy.node import Node

from shsvl_ros.drive.base import Base, standing_places
from shsvl_ros.drive.pose import Command, Pose, origin
from shsvl_ros.drive.settings import Drive
from shsvl_ros.ros.inbox import Inbox, best_effort
from shsvl_ros.ros.loop import Ticking
from shsvl_ros.scenario.model import Scenario

_PERIOD = 0.05


def build(scenario: Scenario) -> Ticking:
    """Return the node that simulates every robot of `scenario`."""
    return _Kinematic(scenario)


class _Kinematic:
    def __init__(self, scenario: Scenario) -> None:
        self.node = Node("kinematic")
        drive, robots = scenario.drive, scenario.robots
        stands = standing_places(drive, [robot.start for robot in robots])
        self._robots = [
            _Robot(self.node, drive, robot.name, stand.seen_from(origin(drive, robot.start)))
            for robot, stand in zip(robots, stands, strict=True)
        ]

    def tick(self, now: float) -> float:
        stamp = self.node.get_clock().now().to_msg()
        for robot in self._robots:
            robot.tick(now, stamp)
        return _PERIOD

    def close(self) -> None:
        """Nothing outlives the process."""


class _Robot:
    """One base and its two topics. It moves in the frame of its own odometry."""

    def __init__(self, node: Node, drive: Drive, name: str, pose: Pose) -> None:
        self._base, self._stamped = Base(pose), drive.stamped
        kind = TwistStamped if drive.stamped else Twist
        self._commands = Inbox(node, kind, f"{name}/{drive.cmd_vel_topic}", best_effort(1))
        self._publisher = node.create_publisher(Odometry, f"{name}/{drive.odom_topic}", 1)
        self._message = Odometry(child_frame_id=f"{name}/base_link")
        world = drive.pose_frame == "world"
        self._message.header.frame_id = drive.goal_frame if world else f"{name}/odom"

    def tick(self, now: float, stamp: object) -> None:
        base, message = self._base, self._message
        base.advance(now)
        for heard in self._commands.take():
            twist = heard.twist if self._stamped else heard
            base.obey(Command(twist.linear.x, twist.angular.z))
        message.header.stamp = stamp
        pose, twist = message.pose.pose, message.twist.twist
        pose.position.x, pose.position.y, yaw = base.pose
        pose.orientation.z, pose.orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)
        twist.linear.x, twist.angular.z = base.command
        self._publisher.publish(message)
