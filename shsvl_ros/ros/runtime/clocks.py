"""Monotonic clocks that count seconds from the start, in real or in simulated time."""

import time
from collections.abc import Callable
from typing import Any

from rcl_interfaces.msg import SetParametersResult
from rclpy.node import Node

from shsvl_ros.ros.topics.inbox import Unserved, drainer

_MAX_SLEEP = 0.25
"""Seconds. The main loop sees a request to stop only between two sleeps."""
_MIN_POLL, _MAX_POLL = 0.002, 0.02
"""The least and the most seconds between two reads of `/clock`. The first keeps the loop from
spinning, and the second keeps it responsive when simulated time runs fast."""


class SteadyClock:
    """The computer's monotonic time. `started` is its reading at the swarm's start."""

    def __init__(self, started: float | None) -> None:
        self._started = time.monotonic() if started is None else started

    def now(self) -> float:
        """Return the seconds since the start."""
        return time.monotonic() - self._started

    def sleep(self, seconds: float) -> None:
        """Sleep for `seconds`, or for `_MAX_SLEEP` if that is less."""
        time.sleep(min(max(seconds, 0.0), _MAX_SLEEP))


class SimulatedClock:
    """The time that has passed on `/clock`. A pause stops it, and a step back is ignored.

    It takes the node's own `/clock` subscription away from the executor, which would otherwise wake
    for each of the simulator's steps, and feeds the node's ROS clock whenever it is read.
    """

    def __init__(self, node: Node, elapsed: float, on_rewind: Callable[[], None]) -> None:
        topic = node.resolve_topic_name("/clock")
        self._subscription = next(s for s in node.subscriptions if s.topic_name == topic)
        # An event handler's wait also ends for unread messages, so it must go as well.
        for entity in (self._subscription, *self._subscription.event_handlers):
            entity.callback_group = Unserved()
        self._drain = drainer(self._subscription)
        self._reading: float | None = None
        self.elapsed, self._on_rewind = elapsed, on_rewind
        self._stepped = time.monotonic()

    def now(self) -> float:
        """Return the simulated seconds since the first message on `/clock`."""
        for message, _ in self._drain():
            self._subscription.callback(message)
            reading = message.clock.sec + message.clock.nanosec * 1e-9
            if self._reading is not None:
                self.elapsed += max(reading - self._reading, 0.0)
                if reading < self._reading:
                    self._on_rewind()
            if reading != self._reading:
                self._stepped = time.monotonic()
            self._reading = reading
        return self.elapsed

    def sleep(self, seconds: float) -> None:
        """Sleep until the next read of `/clock`. Reads slow down while the simulator is paused."""
        standing = time.monotonic() - self._stepped
        time.sleep(min(max(seconds, standing / 4, _MIN_POLL), _MAX_POLL))


def hold_use_sim_time(node: Node) -> None:
    """Refuse to change `use_sim_time`: links, beacons and events are all timed on one clock.

    rclpy asks its newest callback first, so call this after the node has added its other callbacks.
    """
    chosen = node.get_parameter("use_sim_time").value

    def judge(parameters: list[Any]) -> Any:
        if any(p.name == "use_sim_time" and p.value is not chosen for p in parameters):
            reason = "use_sim_time cannot change while the node runs; start it again to change it"
            return SetParametersResult(successful=False, reason=reason)
        return SetParametersResult(successful=True)

    node.add_on_set_parameters_callback(judge)
