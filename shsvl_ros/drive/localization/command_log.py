"""The recent velocity commands, and dead reckoning from them."""

import math
from bisect import bisect_right
from typing import NamedTuple

from shsvl_ros.drive.localization import constants as tuned
from shsvl_ros.drive.parameters import WATCHDOG
from shsvl_ros.drive.pose import Command, Pose


class Totals(NamedTuple):
    """The integrals of all commanded velocities up to some time."""

    metres: float = 0.0
    """The net distance forwards."""
    driven: float = 0.0
    """The distance, with reversing counted as positive."""
    angle: float = 0.0
    """The net rotation to the left, in radians."""
    turned: float = 0.0
    """The rotation in radians, with turns in both directions counted as positive."""


class CommandLog:
    """The recent commands. Each holds until the next, or for at most `WATCHDOG` seconds."""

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
            if len(self._times) > 2 * tuned.COMMANDS_KEPT:
                del self._times[: tuned.COMMANDS_KEPT], self._entries[: tuned.COMMANDS_KEPT]

    def idle(self, now: float) -> float:
        """Return the seconds for which the command has been zero."""
        return 0.0 if any(self.last) else now - self._times[-1]

    def totals(self, time: float) -> Totals:
        """Return the commanded distance and rotation from the start until `time`."""
        ((speed, turn), totals, _), seconds = self._at(time)
        if not (speed or turn):
            return totals
        (metres, driven, angle, turned), ahead, left = totals, speed * seconds, turn * seconds
        return Totals(metres + ahead, driven + abs(ahead), angle + left, turned + abs(left))

    def net(self, time: float) -> tuple[float, float]:
        """Return only the `metres` and the `angle` of those totals."""
        ((speed, turn), (metres, _, angle, _), _), seconds = self._at(time)
        return metres + speed * seconds, angle + turn * seconds

    def pose(self, time: float) -> Pose:
        """Return the pose of an ideal base at `time`, relative to where it started."""
        (command, _, pose), seconds = self._at(time)
        return pose.after(command, seconds)

    def _at(self, time: float) -> tuple[tuple[Command, Totals, Pose], float]:
        """Return the entry that is in force at `time`, and the seconds for which it has acted."""
        if (index := bisect_right(self._times, time) - 1) < 0:
            return self._entries[0], 0.0
        seconds = time - self._times[index]
        return self._entries[index], seconds if seconds < WATCHDOG else WATCHDOG
