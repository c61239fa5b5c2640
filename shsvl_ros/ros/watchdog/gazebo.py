"""The command timeout that Gazebo's motors lack: they drive on until they are sent zero."""

import math
import time

from geometry_msgs.msg import Twist, TwistStamped
from nav_msgs.msg import Odometry
from rclpy.duration import Duration
from rclpy.node import Node

from shsvl_ros.common.wording import listed
from shsvl_ros.drive.parameters import WATCHDOG
from shsvl_ros.ros.runtime.host import Host
from shsvl_ros.ros.topics.inbox import Inbox, best_effort
from shsvl_ros.scenario import Scenario

_PERIOD = 0.05
"""Seconds between two checks, which adds at most a tenth to the `WATCHDOG` timeout."""
_STOP_COMMANDS = 3
"""Zero commands in a row after which a base counts as stopped. One alone could be lost."""
STARTUP = 30.0
"""Seconds allowed for the first odometry, on the computer's clock, since Gazebo's may never run."""


class Watchdog(Host):
    """Stops each of the scenario's robots whose `cmd_vel` falls silent."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario

    def connect(self) -> Node:
        """Make the node."""
        self._node = node = Node("watchdog")
        scenario = self._scenario
        robots = zip(scenario.names, scenario.drives, strict=True)
        drives = {name: drive.named(name, name) for name, drive in robots}
        self._brakes = [
            _Brake(node, TwistStamped if drive.stamped else Twist, drive.cmd_vel_topic)
            for drive in drives.values()
        ]
        self._unheard = {
            name: Inbox(node, Odometry, drive.odom_topic, best_effort(1))
            for name, drive in drives.items()
        }
        self._waiting_since = time.monotonic()
        return node

    def tick(self, now: float) -> float:
        """Stop each base whose commands have ceased, and report robots that have no odometry."""
        for brake in self._brakes:
            brake.tick(now)
        for name in [name for name, inbox in self._unheard.items() if inbox.take()]:
            self._unheard.pop(name).close()
        if self._unheard and time.monotonic() - self._waiting_since >= STARTUP:
            self._waiting_since = math.inf  # The error is logged only once.
            self._node.get_logger().error(_complaint(list(self._unheard), clock_runs=now > 0))
        return _PERIOD

    def disconnect(self) -> None:
        """Stop every robot, since a Gazebo that the user started goes on without us."""
        for brake in self._brakes:
            brake.apply()
        for brake in self._brakes:
            brake.await_delivery()


class _Brake:
    """Sends a few zero commands when a `cmd_vel` topic falls silent, and then leaves it alone."""

    def __init__(self, node: Node, kind: type, name: str) -> None:
        self._commands = Inbox(node, kind, name, best_effort(4))
        self._publisher, self._zero = node.create_publisher(kind, name, 1), kind()
        self._heard, self._zeros = 0.0, 0

    def tick(self, now: float) -> None:
        for command in self._commands.take():
            self._heard = now
            moving = getattr(command, "twist", command) != Twist()
            self._zeros = 0 if moving else self._zeros + 1  # The brake hears its own zeros too.
        if now - self._heard >= WATCHDOG and self._zeros < _STOP_COMMANDS:
            self._heard = now
            self.apply()

    def apply(self) -> None:
        self._publisher.publish(self._zero)

    def await_delivery(self) -> None:
        self._publisher.wait_for_all_acked(Duration(seconds=_PERIOD))


def _complaint(names: list[str], *, clock_runs: bool) -> str:
    cause = (
        "its clock runs, so the world may lack them, or be written for another release of Gazebo: "
        "write it again with `shsvl world`"
        if clock_runs
        else "nor has its clock run: see that Gazebo and the bridge have started, and press play"
    )
    return f"no odometry has come from Gazebo for {listed(names)}; {cause}"


build = Watchdog
