"""One process that is heard: its latest beacon, and how old that is.

Clocks need not agree. Each robot notes the least by which its own clock has been ahead of the time
in another's beacons, and echoes that back. That is the clocks' difference plus a delay outwards.
Added to how far our clock is ahead of a beacon, it cancels the difference, and leaves the beacon's
own delay plus that other one. So `latency` is never too small.
"""

import math

from shsvl_ros.drive.base import WATCHDOG
from shsvl_ros.drive.beacon import Beacon
from shsvl_ros.drive.rules import HEARTBEAT, DriveRules
from shsvl_ros.drive.steering import Obstacle

LATE = 1.0
"""Seconds of latency beyond which news is too old to drive by."""

_POSE_AGE = 0.15
"""Seconds from a pose being measured to its beacon being sent, or read."""
_DRIFT = 0.02
"""Seconds a second by which two clocks may part."""


class Contact:
    """`name` is what to call it. It is no `member` if our own scenario has no room for it."""

    def __init__(self, rules: DriveRules, name: str, now: float, beacon: Beacon) -> None:
        self.name, self.beacon = name, beacon
        self.member = name in rules.numbers or (rules.open and bool(beacon.name))
        self.first = self.heard = now
        self.ahead = math.inf
        self.latency = math.inf
        """The most that the latest beacon took to come; infinite until it has echoed us."""
        self._rules, self._echo = rules, math.inf
        self._standing: Obstacle | None = None

    def hear(self, now: float, beacon: Beacon, session: int) -> bool:
        """Take a beacon, and return whether it is news. `session` is our own."""
        if beacon.name and beacon.time <= self.beacon.time and self.ahead < math.inf:
            return False
        self.ahead = min(self.ahead + _DRIFT * max(now - self.heard, 0.0), now - beacon.time)
        for whose, ahead in beacon.echoes:
            if whose == session:
                self._echo = ahead
        self.beacon, self.heard, self._standing = beacon, now, None
        self.latency = max(now - beacon.time + self._echo, 0.0)
        return True

    def running(self, now: float) -> bool:
        """Return whether it has spoken as lately as it promised to."""
        return now - self.heard <= self._rules.notice * (HEARTBEAT if self.beacon.quiet else 1)

    def obstacle(self, now: float, for_good: bool = False) -> Obstacle:
        """Return where it may be, as a robot of our own size; `for_good`, if it falls silent."""
        if self._standing:
            return self._standing
        beacon, rules = self.beacon, self._rules
        doubt = beacon.doubt + max(beacon.radius - rules.drive.radius - 1e-6, 0.0)
        if beacon.still:
            self._standing = Obstacle(beacon.position, doubt)
            return self._standing
        latency = self.latency if self.latency < math.inf else LATE
        if now - self.heard <= rules.notice and not for_good:
            age = now - self.heard + latency + _POSE_AGE
            return Obstacle(beacon.position, doubt + self._reach(age), False)
        return Obstacle(beacon.position, doubt + self._reach(latency + rules.notice + WATCHDOG))

    def _reach(self, seconds: float) -> float:
        """Return how far it can have gone, at full acceleration."""
        rules, beacon = self._rules, self.beacon
        top, gain = rules.cruise, rules.drive.max_acceleration
        if beacon.digests[-1] != rules.digests[-1]:  # it may be allowed more
            top = max(top, beacon.speed)
        speed = min(beacon.speed, top)
        rising = min(seconds, (top - speed) / gain)
        return (speed + gain * rising / 2) * rising + top * (seconds - rising)
