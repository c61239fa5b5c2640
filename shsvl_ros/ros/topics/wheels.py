"""`cmd_vel`, as a Twist or a TwistStamped."""

from geometry_msgs.msg import Twist, TwistStamped
from rclpy.duration import Duration
from rclpy.node import Node

from shsvl_ros.drive.pose import Command

_ACK_TIMEOUT = 0.5
"""Seconds to wait for the base to acknowledge the last stop command, which may need resending."""
_CLOCK_TOLERANCE = 0.1
"""Seconds. A smaller offset of the base's stamps is taken for latency, and is not corrected."""


class Wheels:
    """Publishes velocity commands reliably, which matches reliable and best-effort bases alike.

    A base's controller ignores a command whose stamp is old by its own clock. Stamps are therefore
    shifted by `ahead`, the seconds by which that clock leads the node's.
    """

    def __init__(self, node: Node, topic: str, stamped: bool) -> None:
        self.ahead = 0.0
        self._node, self._topic, self._stamped = node, topic, stamped
        self._message = TwistStamped() if stamped else Twist()
        self._twist = self._message.twist if stamped else self._message
        if stamped:
            self._message.header.frame_id = "base_link"
        self.publisher = node.create_publisher(type(self._message), topic, 1)
        self._stamp: float | None = None

    def note_clock(self, stamp: float, waited: float) -> None:
        """Estimate `ahead` from an odometry stamp, unless that is zero or has not changed."""
        if self._stamped and stamp and self._stamp not in (None, stamp):
            ahead = stamp + waited - self._node.get_clock().now().nanoseconds * 1e-9
            self.ahead = ahead if abs(ahead) > _CLOCK_TOLERANCE else 0.0
        self._stamp = stamp

    def send(self, command: Command) -> None:
        """Publish one command."""
        self._twist.linear.x, self._twist.angular.z = float(command.speed), float(command.turn)
        if self._stamped:
            time = self._node.get_clock().now().nanoseconds + round(self.ahead * 1e9)
            stamp = self._message.header.stamp
            stamp.sec, stamp.nanosec = divmod(min(max(time, 0), (2**31 - 1) * 10**9), 10**9)
        self.publisher.publish(self._message)

    def stop(self) -> bool:
        """Publish zero velocity, and wait for a reliable base to acknowledge it.

        Return whether there was a subscriber, and none has failed to acknowledge.
        """
        subscribed = bool(self.publisher.get_subscription_count())
        self.send(Command())
        return self.publisher.wait_for_all_acked(Duration(seconds=_ACK_TIMEOUT)) and subscribed

    def mismatch(self) -> str | None:
        """Return a complaint if a subscriber wants the other type, and so silently gets nothing."""
        ours = type(self._message).__name__
        other = "Twist" if self._stamped else "TwistStamped"
        for reader in self._node.get_subscriptions_info_by_topic(self._topic):
            if reader.topic_type == f"geometry_msgs/msg/{other}":
                # A node's name is discovered a moment after its subscription.
                name = "a node" if reader.node_name == "_NODE_NAME_UNKNOWN_" else reader.node_name
                return (
                    f"{self.publisher.topic_name} is sent as {ours}, but {name} "
                    f"wants {other}: set drive.stamped to {str(not self._stamped).lower()}"
                )
        return None
