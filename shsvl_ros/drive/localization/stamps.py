"""Estimates the latency of messages whose stamps come from an unsynchronized clock.

A stamp that is always two seconds old may be late, or its clock may be offset. So only changes
count: age = (arrival − stamp) − the least such difference so far.
"""

import math

from shsvl_ros.drive.localization import constants as tuned


class Stamps:
    """Tracks one source's stamps. Stamps that are zero, or have never advanced, are ignored."""

    def __init__(self) -> None:
        self.age = 0.0
        """The age of the latest message when it arrived, in seconds."""
        self._offset = math.inf  # The least arrival − stamp so far.
        self._last: tuple[float, float] | None = None
        self._advancing = self._dismissed = False

    @property
    def skew(self) -> float:
        """Arrival − stamp of the latest message, in seconds. A change in it is timing jitter."""
        if self._last and self._advancing and not self._dismissed:
            return self._last[0] - self._last[1]
        return 0.0

    def add(self, now: float, stamp: float) -> None:
        """Note a message that came at `now`."""
        if not stamp:
            self.age = 0.0
            return
        then, previous = self._last or (now, stamp)
        self._last = now, stamp
        self._advancing |= stamp > previous
        if stamp < previous - tuned.CLOCK_RESET or not self._advancing:
            self._offset = math.inf
        self._offset = min(self._offset + tuned.CLOCK_DRIFT * (now - then), now - stamp)
        self.age = 0.0 if self._dismissed else now - stamp - self._offset

    def dismiss(self) -> None:
        """Ignore the stamps from now on, since a pose that they called late has passed a probe."""
        self._dismissed, self.age = True, 0.0
