"""When a robot sends a beacon, and what its beacons have promised."""

import math

from shsvl_ros.drive.rules import HEARTBEAT, DriveRules

_DWELL, _DRIFT = 1.0, 0.02
"""A robot is still once it has kept, for this many seconds, within this many metres."""


class Announcer:
    """A robot is `quiet` while it is `still` and nobody needs fresh news of it."""

    def __init__(self, rules: DriveRules) -> None:
        self._rules = rules
        self.still = self.quiet = False
        self.position = 0j
        """Where to say that the robot is. Noise does not move one that is still."""
        self._said = self._said_quiet = 0  # beacons since each last changed
        self._spoke = -math.inf
        self._notice_given = math.inf
        self._rest = (0j, -math.inf)  # where the robot has been standing, and since when

    def warned(self, now: float, latency: float) -> bool:
        """Return whether the others, `latency` away, have had notice that this robot will move."""
        return not self.still and now >= self._notice_given + latency

    def start_over(self) -> None:
        """Give notice afresh, because what the others last heard is no longer true."""
        self._said, self._said_quiet, self._notice_given = 0, 0, math.inf

    def watch(self, now: float, position: complex, spread: float, eager: bool) -> None:
        """Note where the robot is and whether it means to move. Being pushed counts as moving."""
        moved = abs(position - self._rest[0]) > _DRIFT + spread
        if eager or moved or self._rest[1] == -math.inf:
            self._rest = (position, now)
        still = now - self._rest[1] >= _DWELL
        if not still or abs(position - self.position) >= spread / 2:
            self.position = position
        if still != self.still:
            self.still = still
            self.start_over()

    def speaks(self, now: float, urged: bool) -> bool:
        """Return whether a beacon is due, and if so count it as sent."""
        rules, quiet = self._rules, self.still and not urged
        if quiet != self.quiet:
            self.quiet, self._said_quiet = quiet, 0
        period = rules.period * (HEARTBEAT if quiet and self._said_quiet >= rules.repeats else 1)
        late = now - self._spoke - period
        if late < -1e-9:
            return False
        self._spoke = now - late if late < rules.period else now  # keep the mean rate
        self._said, self._said_quiet = self._said + 1, self._said_quiet + 1
        if self._said == rules.repeats:
            self._notice_given = now
        return True
