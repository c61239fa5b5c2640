"""The node `<name>/shsvl_watchdog`: it stops a base that has no timeout, when our node cannot."""

import math
import os

from rclpy.node import Node

from shsvl_ros.drive.pose import Command
from shsvl_ros.ros.runtime.host import Host
from shsvl_ros.ros.topics.wheels import Wheels
from shsvl_ros.ros.watchdog.pipe import PULSE

_PERIOD = 0.05
_SILENCE = 0.4
"""Seconds. The other robots allow a dead one half a second."""
_BRAKING = 1.0
"""Seconds for which zeros are sent, once the base listens. After that it is anyone's."""
_DISCOVERY = 10.0


class RobotWatchdog(Host):
    """Brakes if the last command moved the robot, and then `pipe` falls silent or closes.

    It hears of our node's commands alone, so it never gets in the way of teleop.
    """

    def __init__(self, pipe: int, topic: str, stamped: bool) -> None:
        os.set_blocking(pipe, False)
        self.finished = False
        self._pipe, self._topic, self._stamped = pipe, topic, stamped
        self._moving = self._closed = False
        self._ahead = self._heard = 0.0
        self._release = math.inf

    def connect(self) -> Node:
        """Make the node."""
        self._node = Node("shsvl_watchdog")
        self._wheels = Wheels(self._node, self._topic, self._stamped)
        return self._node

    def tick(self, now: float) -> float:
        """Brake if that is due."""
        self._listen(now)
        if self._moving and (self._closed or now - self._heard > _SILENCE):
            self._wheels.ahead = self._ahead
            self._wheels.send(Command())
            listening = self._wheels.publisher.get_subscription_count()
            self._release = min(self._release, now + (_BRAKING if listening else _DISCOVERY))
            if now >= self._release:
                self._moving = False
                self._node.get_logger().warning("the robot's node fell silent; stopped its wheels")
        self.finished = self._closed and not self._moving
        return _PERIOD

    def disconnect(self) -> None:
        """Brake if we are ended first, since nobody could do so afterwards."""
        if self._moving:
            self._wheels.stop()

    def _listen(self, now: float) -> None:
        try:
            while pulses := os.read(self._pipe, 100 * PULSE.size):
                self._moving, self._ahead = PULSE.unpack(pulses[-PULSE.size :])
                self._heard, self._release = now, math.inf
            self._closed = True
        except BlockingIOError:
            pass
