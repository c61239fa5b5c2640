"""Detects another node that publishes on a robot's own topic `y`."""

from collections import deque

from rclpy.node import Node
from std_msgs.msg import Float64MultiArray

from shsvl_ros.common.duplicates import DuplicateNames
from shsvl_ros.ros.topics.inbox import Inbox, best_effort

_QUEUE = 8
"""Packets sampled for each report. A second publisher shows among the latest few."""
_COMPLAINT_REPORTS = 2
"""Further reports for which one foreign packet keeps the complaint up, so it does not flicker."""
_OWN, _FOREIGN = 0, 1
"""Stand-ins for the session ids that `DuplicateNames` compares, since packets carry none."""


class DuplicatePublisher:
    """Subscribes once DDS lists a second publisher, and complains of packets that it did not send.

    The listing alone is no proof: DDS remembers a robot's own last run for 20 s after a crash.
    """

    def __init__(self, node: Node, topic: str) -> None:
        self._node, self._topic = node, topic
        self._inbox: Inbox | None = None
        self._sent: deque[bytes] = deque(maxlen=8 * _QUEUE)
        self._duplicates, self._reports = DuplicateNames(topic, _OWN, overlap=0), 0

    def sent(self, packet: bytes) -> None:
        """Remember a packet that this robot has published."""
        self._sent.append(packet)

    def complaints(self) -> list[str]:
        """Return a complaint if a foreign packet has come lately. Call it once for each report."""
        node, self._reports = self._node, self._reports + 1
        if self._inbox and any(raw not in self._sent for raw in self._inbox.take()):
            self._duplicates.hear(self._reports, self._topic, _FOREIGN, _COMPLAINT_REPORTS)
        crowded = node.count_publishers(self._topic) > 1
        if crowded and not self._inbox:
            self._inbox = Inbox(node, Float64MultiArray, self._topic, best_effort(_QUEUE), raw=True)
        if not self._duplicates.names(self._reports):
            return []
        return [f"{self._topic} has a second publisher: a robot of the same name, or a recording"]
