"""Seconds since the start, which never go back, on the computer's time or a simulator's."""

import time

from rclpy.node import Node

from shsvl_ros.ros.inbox import Unserved, drainer


class SteadyClock:
    """The computer's monotonic time. `started` is its reading at the swarm's start."""

    def __init__(self, started: float | None) -> None:
        self._started = time.monotonic() if started is None else started

    def now(self) -> float:
        """Return the seconds since the start."""
        return time.monotonic() - self._started

    def sleep(self, seconds: float) -> None:
        """Sleep, but never so long that a request to stop has to wait."""
        time.sleep(min(max(seconds, 0.0), 0.25))


class SimulatedClock:
    """The time that has passed on `/clock`. A pause stops it, and a step back is passed over.

    It takes the node's own `/clock` subscription away from the executor, which would otherwise wake
    for each of the simulator's steps, and feeds the node's ROS clock whenever it is read.
    """

    def __init__(self, node: Node) -> None:
        topic = node.resolve_topic_name("/clock")
        self._subscription = next(s for s in node.subscriptions if s.topic_name == topic)
        # An event handler's wait also ends for unread messages, so it must go as well.
        for entity in (self._subscription, *self._subscription.event_handlers):
            entity.callback_group = Unserved()
        self._drain = drainer(self._subscription)
        self._reading: float | None = None
        self._elapsed = 0.0

    def now(self) -> float:
        """Return the simulated seconds since the first that we heard of."""
        for message, _ in self._drain():
            self._subscription.callback(message)
            reading = message.clock.sec + message.clock.nanosec * 1e-9
            if self._reading is not None:
                self._elapsed += max(reading - self._reading, 0.0)
            self._reading = reading
        return self._elapsed

    def sleep(self, seconds: float) -> None:
        """Sleep a little: simulated time comes in steps, and may run fast or stand still."""
        time.sleep(min(max(seconds, 0.002), 0.02))
