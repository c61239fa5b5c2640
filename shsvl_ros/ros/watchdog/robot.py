"""The node `<name>/shsvl_watchdog`, which stops the base if the robot's node dies or hangs."""

import math
import os

from rclpy.node import Node

from shsvl_ros.ros.runtime.host import Host
from shsvl_ros.ros.topics.wheels import Wheels
from shsvl_ros.ros.watchdog.pipe import PULSE

_PERIOD = 0.05
"""Seconds between two checks of the pipe. It adds to the time before the base is stopped."""
_HEARTBEAT_TIMEOUT = 0.4
"""Seconds without a heartbeat after which the base is stopped. The other robots assume that a dead
robot drives on for at most 0.5 s."""
_BRAKING_TIME = 1.0
"""Seconds for which zero commands are sent once one has reached the base. They then end, so that
they do not fight with teleoperation."""
_DELIVERY_TIME = 10.0
"""Seconds for which zero commands are sent while no base has subscribed and acknowledged one."""


class RobotWatchdog(Host):
    """Brakes if the last command moved the robot, and then `pipe` falls silent or closes.

    The pipe reports only the commands of the robot's node, so teleoperation never triggers it.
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
        """Read the heartbeats, and brake if they have ceased while the robot was moving."""
        self._listen(now)
        if self._moving and (self._closed or now - self._heard > _HEARTBEAT_TIMEOUT):
            self._wheels.ahead = self._ahead
            seconds = _BRAKING_TIME if self._wheels.stop() else _DELIVERY_TIME
            self._release = min(self._release, now + seconds)
            if now >= self._release:
                self._moving = False
                self._node.get_logger().warning("the robot's node fell silent; stopped its wheels")
        self.finished = self._closed and not self._moving
        return _PERIOD

    def disconnect(self) -> None:
        """Brake if the watchdog ends while the robot moves, since nothing could do so later."""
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
