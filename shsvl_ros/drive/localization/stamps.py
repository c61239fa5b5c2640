"""What the stamps on a base's messages are good for, when its clock is not ours.

A stamp that is always two seconds old may be late, or only offset. So only changes count: a message
is as old as it is later than the promptest have been.
"""

import math

_DRIFT = 0.002
"""Seconds a second by which two clocks may part."""


class Stamps:
    """Follows one source's stamps. Those that are zero, or have never advanced, say nothing."""

    def __init__(self) -> None:
        self.age = 0.0
        """Of the latest message, when it came."""
        self._offset = math.inf  # our time less the stamp, for the promptest
        self._last: tuple[float, float] | None = None
        self._advancing = self._dismissed = False

    @property
    def skew(self) -> float:
        """Our time less the latest stamp. Two messages' spacing is in doubt by their difference."""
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
        if stamp < previous - 10.0 or not self._advancing:  # its clock was set back
            self._offset = math.inf
        self._offset = min(self._offset + _DRIFT * (now - then), now - stamp)
        self.age = 0.0 if self._dismissed else now - stamp - self._offset

    def dismiss(self) -> None:
        """Stop judging ages, since the stamps have called a prompt pose late."""
        self._dismissed, self.age = True, 0.0
