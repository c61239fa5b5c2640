"""Carries odometry, beacons, goals and commands between ROS and a robot's body."""

import array

from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Odometry
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from std_msgs.msg import UInt8MultiArray

from shsvl_ros.robot.body import Body
from shsvl_ros.robot.robot import Output, Robot
from shsvl_ros.ros.inbox import Inbox, best_effort
from shsvl_ros.ros.odometry import pose_of
from shsvl_ros.ros.wheels import Wheels


class Driver:
    """The topics of `robot`'s `body`. One that does not drive has its odometry alone."""

    def __init__(self, node: Node, robot: Robot, body: Body) -> None:
        rules, drive = body.rules, body.rules.drive
        self._node, self._robot, self._body = node, robot, body
        self._odometry = Inbox(node, Odometry, drive.odom_topic, best_effort(1))
        body.topic = self._odometry.subscription.topic_name
        self._wheels = Wheels(node, drive) if drive.enabled and drive.steer else None
        self._steered = False
        if not drive.enabled:
            return
        topic = node.get_namespace().rpartition("/")[0] + "/beacons"
        one_second = best_effort(max(round(len(rules.names) / rules.period), 1))
        self._beacons = Inbox(node, UInt8MultiArray, topic, one_second)
        self._beacon = node.create_publisher(UInt8MultiArray, topic, best_effort(1))

        latched = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        self._goals = node.create_publisher(PoseStamped, drive.goal_topic, latched)
        self._goal_sent: complex | None = None
        self._goal_readers = 0

    def read(self, now: float, beacons: bool = False) -> None:
        """Bring the body its news if it is about to steer, and its `beacons` if asked."""
        body = self._body
        self._steered = now >= body.due
        if self._steered:
            for message in self._odometry.take():
                body.locate(now, pose_of(message))
        if body.pilot and (self._steered or beacons):
            for message in self._beacons.take():
                self._robot.receive_beacon(now, bytes(message.data))

    def write(self, output: Output) -> None:
        """Publish what the body has decided since `read`."""
        if self._wheels and output.command:
            self._wheels.send(output.command)
        if output.beacon:
            self._beacon.publish(UInt8MultiArray(data=array.array("B", output.beacon)))
        if self._steered and self._body.pilot:
            self._send_goal()

    def complaints(self) -> tuple[str, ...]:
        """Return what is wrong with the topics themselves."""
        mismatch = self._wheels.mismatch() if self._wheels else None
        return (mismatch,) if mismatch else ()

    def stop(self) -> None:
        """Stop the wheels, before the node goes."""
        if self._wheels:
            self._wheels.stop()

    def _send_goal(self) -> None:
        """Send a new goal; and the old one to a newcomer, since Nav2 asks for no history."""
        goal, readers = self._body.goal, self._goals.get_subscription_count()
        if goal is not None and (goal != self._goal_sent or readers > self._goal_readers):
            message = PoseStamped()
            message.header.stamp = self._node.get_clock().now().to_msg()
            message.header.frame_id = self._body.rules.drive.goal_frame
            message.pose.position.x, message.pose.position.y = goal.real, goal.imag
            self._goals.publish(message)
        self._goal_sent, self._goal_readers = goal, readers
