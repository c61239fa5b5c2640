"""The built-in simulator on ROS: differential-drive bases, `cmd_vel` in and `odom` out."""

import math
from collections.abc import Iterable, Sequence
from random import Random

from geometry_msgs.msg import Twist, TwistStamped
from nav_msgs.msg import Odometry
from rclpy.node import Node

from shsvl_ros.drive.pose import Command, origin
from shsvl_ros.physics.base import GROUND_TRUTH, Base, initial_poses
from shsvl_ros.physics.lidar import SCAN_PERIOD
from shsvl_ros.physics.pose_sensor import PoseSensor
from shsvl_ros.ros.runtime.host import Host
from shsvl_ros.ros.topics.inbox import Inbox, best_effort
from shsvl_ros.ros.topics.messages import write_pose
from shsvl_ros.ros.topics.reports import Reports
from shsvl_ros.scenario.model import Scenario

_PERIOD = 0.05
"""Seconds between two odometry messages: half the time between two commands to the wheels."""


class Kinematic(Host):
    """Simulates every robot of `scenario`, and any that joins it with no base of its own."""

    def __init__(self, scenario: Scenario) -> None:
        self._reports = Reports(scenario)
        self._bases: dict[int, Base] = {}
        self._place_bases(range(len(scenario.robots)))

    def connect(self) -> Node:
        """Make the node."""
        self._node = Node("kinematic")
        self._topics: dict[int, _BaseTopics] = {}
        if self._reports.scenario.open:
            self._reports.connect(self._node)
        self._open_topics()
        return self._node

    def tick(self, now: float) -> float:
        """Advance every base to `now`, and publish its odometry."""
        if self._reports.scenario.open:
            self._place_bases([i for i in dict(self._reports.take()) if self._lacks_a_base(i)])
            self._open_topics()
        stamp = self._node.get_clock().now().to_msg()
        for topics in self._topics.values():
            topics.tick(now, stamp)
            topics.scan(now, stamp, self._bases.values())
        return _PERIOD

    def _lacks_a_base(self, number: int) -> bool:
        scenario = self._reports.scenario
        name = scenario.robots[number].name
        topic = scenario.drives[number].named(name, name).odom_topic
        return number not in self._bases and not self._node.count_publishers(topic)

    def _place_bases(self, numbers: Sequence[int]) -> None:
        if numbers:
            scenario = self._reports.scenario
            starts, building = [robot.start for robot in scenario.robots], scenario.building
            places = initial_poses(scenario.largest, starts, building)
            for i in numbers:
                self._bases[i] = Base(places[i], scenario.simulator, building, scenario.drives[i])

    def _open_topics(self) -> None:
        scenario = self._reports.scenario
        for i in sorted(self._bases.keys() - self._topics.keys()):
            self._topics[i] = _BaseTopics(self._node, scenario, i, self._bases[i])


class _BaseTopics:
    """The `cmd_vel`, odometry, ground-truth and scan topics of one simulated base."""

    def __init__(self, node: Node, scenario: Scenario, number: int, base: Base) -> None:
        robot = scenario.robots[number]
        drive = scenario.drives[number].named(robot.name, robot.name)
        dice = Random(f"{scenario.seed} poses {robot.name}")
        self._sensor, self._drifts = PoseSensor(scenario.simulator, drive, dice), drive.drifts
        name, kind = robot.name, TwistStamped if drive.stamped else Twist
        self._base, self._stamped, self._origin = base, drive.stamped, origin(drive, robot.start)
        self._commands = Inbox(node, kind, drive.cmd_vel_topic, best_effort(1))
        self._odometry = node.create_publisher(Odometry, drive.odom_topic, 1)
        self._truth = node.create_publisher(Odometry, f"{name}/{GROUND_TRUTH}", 10)
        self._message = Odometry(child_frame_id=f"{name}/base_link")
        self._world = drive.goal_frame
        self._frame = self._world if drive.pose_frame == "world" else f"{name}/odom"
        self._lidar, self._scanned_at = None, -math.inf
        if drive.scan_topic:
            from shsvl_ros.ros.topics.scans import ScanWriter

            self._lidar = ScanWriter(node, drive.scan_topic, f"{name}/base_scan")

    def scan(self, now: float, stamp: object, bases: Iterable[Base]) -> None:
        if self._lidar and abs(now - self._scanned_at) > SCAN_PERIOD - _PERIOD / 2:
            self._scanned_at = now
            self._lidar.send(stamp, self._base.scan(bases))

    def tick(self, now: float, stamp: object) -> None:
        base, message = self._base, self._message
        base.advance(now)
        for heard in self._commands.take():
            twist = heard.twist if self._stamped else heard
            base.take_command(Command(twist.linear.x, twist.angular.z))
        message.header.stamp, message.header.frame_id = stamp, self._frame
        message.twist.twist.linear.x, message.twist.twist.angular.z = base.velocity
        seen = self._sensor.counted(base.pose) if self._drifts else base.pose
        reading = self._sensor.noisy(self._sensor.at_marker(seen.relative_to(self._origin)))
        write_pose(reading, message.pose.pose)
        self._odometry.publish(message)
        if self._truth.get_subscription_count():
            message.header.frame_id = self._world
            write_pose(base.pose, message.pose.pose)
            self._truth.publish(message)


build = Kinematic
