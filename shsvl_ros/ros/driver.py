"""Carries odometry, beacons, goals and commands between ROS and a robot's pilot."""

import array
import random

from geometry_msgs.msg import PoseStamped
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from std_msgs.msg import UInt8MultiArray

from shsvl_ros.core.arrays import Array
from shsvl_ros.drive.pilot import Pilot
from shsvl_ros.drive.pose import Pose
from shsvl_ros.drive.rules import DriveRules
from shsvl_ros.ros.inbox import Inbox, best_effort
from shsvl_ros.ros.odometry import Odometry
from shsvl_ros.ros.wheels import Wheels

_CHECK_PERIOD = 2.0
_FIRST_ODOMETRY = 10.0
"""Seconds that discovery may take before missing odometry is a fault."""


class Driver:
    """Drives one robot. `problem` is a fault that the user must mend, or None."""

    def __init__(self, node: Node, rules: DriveRules) -> None:
        drive = rules.drive
        self._node, self._rules = node, rules
        self._pilot = Pilot(rules)
        self._odometry = Odometry(node, drive, rules.starts[rules.index])
        self._wheels = Wheels(node, drive) if drive.steer else None

        topic = node.get_namespace().rpartition("/")[0] + "/beacons"
        one_second = best_effort(round(len(rules.names) / rules.period))
        self._beacons = Inbox(node, UInt8MultiArray, topic, one_second)
        self._beacon = node.create_publisher(UInt8MultiArray, topic, best_effort(1))
        self.loss = rules.loss
        """The share of beacons to drop on arrival. It may be changed at any time."""
        self._dice = random.Random(f"beacons {rules.seed} {rules.index}")

        latched = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        self._goals = node.create_publisher(PoseStamped, drive.goal_topic, latched)
        self._goal_sent: complex | None = None
        self._goal_readers = 0

        self.problem: str | None = None
        self._began: float | None = None
        self._now = self._checked = 0.0

    @property
    def pose(self) -> Pose | None:
        """The latest x, y and yaw in the world, or None before the first odometry."""
        return self._odometry.pose

    def tick(self, now: float, estimate: Array | None, connected: bool) -> float:
        """Steer once, and return the seconds until the next time."""
        self._now = now
        self._odometry.poll(now)
        for message in self._beacons.take():
            if self._dice.random() >= self.loss:
                self._pilot.crowd.hear(now, bytes(message.data))
        command, beacon, wait = self._pilot.step(now, self._odometry.fix, estimate, connected)
        if self._wheels:
            self._wheels.send(command)
        if beacon:
            self._beacon.publish(UInt8MultiArray(data=array.array("B", beacon)))
        self._send_goal()
        if self._began is None:
            self._began = self._checked = now
        elif now - self._checked >= _CHECK_PERIOD:
            self._checked = now
            mismatch = self._wheels.mismatch() if self._wheels else None
            self.problem = mismatch or self._odometry_problem(now - self._began)
        return wait

    def status(self) -> dict[str, str]:
        """Return lines for `/diagnostics`."""
        return self._pilot.status(self._now)

    def stop(self) -> None:
        """Stop the wheels, before the process ends."""
        if self._wheels:
            self._wheels.stop()

    def _send_goal(self) -> None:
        """Send a new goal; and the old one to a newcomer, since Nav2 asks for no history."""
        goal, readers = self._pilot.goal, self._goals.get_subscription_count()
        if goal is not None and (goal != self._goal_sent or readers > self._goal_readers):
            message = PoseStamped()
            message.header.stamp = self._node.get_clock().now().to_msg()
            message.header.frame_id = self._rules.drive.goal_frame
            message.pose.position.x, message.pose.position.y = goal.real, goal.imag
            self._goals.publish(message)
        self._goal_sent, self._goal_readers = goal, readers

    def _odometry_problem(self, running: float) -> str | None:
        fix, topic = self._odometry.fix, self._odometry.topic
        if fix is None and running >= _FIRST_ODOMETRY:
            return (
                f"no nav_msgs/Odometry has come on {topic}: "
                "start the base or the simulator, or set drive.odom_topic"
            )
        if fix is not None and self._now - fix[0] > self._rules.drive.odom_timeout:
            return f"odometry on {topic} has stopped, so the wheels have too"
        return None
