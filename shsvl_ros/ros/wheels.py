"""`cmd_vel`, as a Twist or a TwistStamped."""

from geometry_msgs.msg import Twist, TwistStamped
from rclpy.duration import Duration
from rclpy.node import Node

from shsvl_ros.drive.pose import Command
from shsvl_ros.drive.settings import Drive

_DELIVERY = 0.5


class Wheels:
    """Publishes reliably, which matches reliable and best-effort bases alike."""

    def __init__(self, node: Node, drive: Drive) -> None:
        self._node, self._drive = node, drive
        self._message = TwistStamped() if drive.stamped else Twist()
        self._twist = self._message.twist if drive.stamped else self._message
        if drive.stamped:
            self._message.header.frame_id = "base_link"
        self._publisher = node.create_publisher(type(self._message), drive.cmd_vel_topic, 1)

    def send(self, command: Command) -> None:
        """Publish one command."""
        self._twist.linear.x, self._twist.angular.z = float(command.speed), float(command.turn)
        if self._drive.stamped:
            self._message.header.stamp = self._node.get_clock().now().to_msg()
        self._publisher.publish(self._message)

    def stop(self) -> None:
        """Publish zero, and give a reliable base time to ask for it again if it was lost."""
        self.send(Command())
        self._publisher.wait_for_all_acked(Duration(seconds=_DELIVERY))

    def mismatch(self) -> str | None:
        """Name a subscriber that wants the other type, and so silently gets nothing."""
        ours = type(self._message).__name__
        other = "Twist" if self._drive.stamped else "TwistStamped"
        for reader in self._node.get_subscriptions_info_by_topic(self._drive.cmd_vel_topic):
            if reader.topic_type == f"geometry_msgs/msg/{other}":
                # A node's name is discovered a moment after its subscription.
                name = "a node" if reader.node_name == "_NODE_NAME_UNKNOWN_" else reader.node_name
                return (
                    f"{self._publisher.topic_name} is sent as {ours}, but {name} "
                    f"wants {other}: set drive.stamped to {str(not self._drive.stamped).lower()}"
                )
        return None
