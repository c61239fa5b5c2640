"""A robot's health on `/diagnostics`, and in its log when a complaint lasts."""

from collections import Counter

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.node import Node

from shsvl_ros.core.diagnostics import CHOOSING, Health

TOPIC = "/diagnostics"
PERIOD = 1.0
"""Seconds between two reports, which is the usual rate of ROS diagnostics."""
_REPORTS_BEFORE_LOGGING = 5
"""Reports in a row that must hold a complaint before it is logged. While a swarm starts, every
robot is briefly cut off, which is not worth a warning."""
_REPORTS_WHILE_CHOOSING = 30
"""Reports in a row before `CHOOSING` is logged. The search of a map normally takes about 10 s."""


class Diagnostics:
    """Publishes one status. Its `name` is the node's, and its `hardware_id` is the robot's name."""

    def __init__(self, node: Node, name: str) -> None:
        self._node, self._name = node, name
        self._publisher = node.create_publisher(DiagnosticArray, TOPIC, 10)
        self._reports: Counter[str] = Counter()

    def publish(self, health: Health) -> None:
        """Report `health`. Building a message is slow, so it is skipped without a subscriber."""
        self._log(health.complaints)
        if not self._publisher.get_subscription_count():
            return
        values = dict(health.values)
        if len(health.complaints) > 1:  # The message cannot be split: a complaint may hold ";".
            values["complaints"] = "\n".join(health.complaints)
        status = DiagnosticStatus(
            level=DiagnosticStatus.WARN if health.complaints else DiagnosticStatus.OK,
            name=self._node.get_fully_qualified_name(),
            hardware_id=self._name,
            message="; ".join(health.complaints) or "ok",
            values=[KeyValue(key=key, value=value) for key, value in values.items()],
        )
        report = DiagnosticArray(status=[status])
        report.header.stamp = self._node.get_clock().now().to_msg()
        self._publisher.publish(report)

    def _log(self, complaints: tuple[str, ...]) -> None:
        had_logged = any(n >= _patience(text) for text, n in self._reports.items())
        self._reports = Counter({text: self._reports[text] + 1 for text in complaints})
        if lasting := [text for text, n in self._reports.items() if n == _patience(text)]:
            self._node.get_logger().warning("; ".join(lasting))
        elif had_logged and not complaints:
            self._node.get_logger().info("all is well again")


def _patience(complaint: str) -> int:
    return _REPORTS_WHILE_CHOOSING if complaint == CHOOSING else _REPORTS_BEFORE_LOGGING
