"""What the wheels were told, and so where the robot should be."""

import math
from bisect import bisect_right
from typing import NamedTuple

from shsvl_ros.drive.parameters import WATCHDOG
from shsvl_ros.drive.pose import Command, Pose

_KEPT = 100


class Totals(NamedTuple):
    """The sums of all commands up to some time."""

    metres: float = 0.0
    angle: float = 0.0
    """Radians to the left."""
    turned: float = 0.0
    """Radians either way."""


class CommandLog:
    """The last commands. Each holds until the next, or until a base would give up on it."""

    def __init__(self) -> None:
        self._times = [-math.inf]
        self._entries = [(Command(), Totals(), Pose())]

    @property
    def last(self) -> Command:
        """The latest command."""
        return self._entries[-1][0]

    def add(self, now: float, command: Command) -> None:
        """Note a command."""
        if any(command) or any(self.last):
            self._entries.append((command, self.totals(now), self.pose(now)))
            self._times.append(now)
            if len(self._times) > 2 * _KEPT:
                del self._times[:_KEPT], self._entries[:_KEPT]

    def idle(self, now: float) -> float:
        """Return the seconds for which the wheels have been told to stand."""
        return 0.0 if any(self.last) else now - self._times[-1]

    def totals(self, time: float) -> Totals:
        """Return the sums at `time`."""
        (speed, turn), totals, _, seconds = self._at(time)
        if not (speed or turn):
            return totals
        metres, angle, turned = totals
        return Totals(
            metres + speed * seconds, angle + turn * seconds, turned + abs(turn) * seconds
        )

    def pose(self, time: float) -> Pose:
        """Return where an ideal base would be at `time`, in a frame of its own."""
        command, _, pose, seconds = self._at(time)
        return pose.after(command, seconds)

    def _at(self, time: float) -> tuple[Command, Totals, Pose, float]:
        if (index := bisect_right(self._times, time) - 1) < 0:
            return *self._entries[0], 0.0
        seconds = time - self._times[index]
        return *self._entries[index], seconds if seconds < WATCHDOG else WATCHDOG
