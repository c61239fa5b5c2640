"""What a robot hears of the others' optimizers: its in-neighbours' `y`, and any hellos."""

from rclpy.node import Node
from std_msgs.msg import Float64MultiArray, UInt8MultiArray

from shsvl_ros.robot.robot import Robot
from shsvl_ros.ros.runtime.fast_dds import uses_discovery_server
from shsvl_ros.ros.topics import wire
from shsvl_ros.ros.topics.inbox import Inbox, best_effort

_QUEUE, _HELLO_QUEUE = 16, 256
"""Messages kept between two rounds. A packet topic has one sender, but the whole swarm shares the
topic of the hellos."""


class Radio:
    """Subscribes to the robot's in-neighbours, whose namespaces are siblings of the node's own."""

    def __init__(self, node: Node, robot: Robot) -> None:
        self._node, self._robot = node, robot
        self._swarm = node.get_namespace().rpartition("/")[0]
        self._hellos: Inbox | None = None
        if robot.config.picks_links:
            topic = f"{self._swarm}/hellos"
            self._hellos = Inbox(node, UInt8MultiArray, topic, best_effort(_HELLO_QUEUE), raw=True)
            self._hello = node.create_publisher(UInt8MultiArray, topic, best_effort(1))
        self._inboxes: dict[int, Inbox] = {}
        self._may_unsubscribe = not uses_discovery_server()
        self._update_subscriptions()

    def read(self, now: float) -> None:
        """Give the robot the hellos and the packets that have arrived since the last call."""
        robot = self._robot
        if self._hellos:
            self._update_subscriptions()
            for raw, _ in self._hellos.drain():
                robot.receive_hello(now, wire.deserialize_bytes(raw))
        for sender, inbox in self._inboxes.items():
            for raw, _ in inbox.drain():
                robot.receive_packet(now, sender, wire.deserialize(raw))

    def send_hello(self, hello: bytes) -> None:
        """Publish a hello."""
        self._hello.publish(wire.serialize_bytes(hello))

    def _update_subscriptions(self) -> None:
        """Subscribe to the robot's present in-neighbours, and unsubscribe from its former ones.

        A client of a discovery server keeps the former ones: see `uses_discovery_server`.
        """
        wanted = self._robot.in_neighbors()
        if self._may_unsubscribe:
            for sender in self._inboxes.keys() - wanted.keys():
                self._inboxes.pop(sender).close()
        self._inboxes |= {j: self._listen(n) for j, n in wanted.items() if j not in self._inboxes}

    def _listen(self, name: str) -> Inbox:
        topic = f"{self._swarm}/{name}/y"
        return Inbox(self._node, Float64MultiArray, topic, best_effort(_QUEUE), raw=True)
