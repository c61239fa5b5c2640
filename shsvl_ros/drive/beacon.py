"""The message in which a robot says where it is, and the rule for when it sends one.

A beacon is a promise. One that is `still` says: I will not move until I have sent `repeats` beacons
that are not. Any other says: I go at this speed, and gain speed no faster than the swarm's limit.
"""

import math
import struct
from typing import NamedTuple

from shsvl_ros.drive.pose import plausible
from shsvl_ros.drive.rules import DriveRules

HEARTBEAT = 10
"""A robot that is still sends one beacon in this many periods."""

_VERSION = 1
_WIRE = struct.Struct("<B??Hddf")
_DWELL, _DRIFT = 1.0, 0.02
"""A robot is still once it has kept, for this many seconds, within this many metres."""


class Beacon(NamedTuple):
    """Robot number `robot` is at `position`. If `calling`, it asks all others to speak up."""

    robot: int
    position: complex
    speed: float = 0.0
    still: bool = True
    calling: bool = False


def encode(*beacons: Beacon) -> bytes:
    """Return the sender's own beacon, and any that it passes on, as 25 bytes each."""
    return b"".join(
        _WIRE.pack(_VERSION, still, calling, robot, position.real, position.imag, speed)
        for robot, position, speed, still, calling in beacons
    )


def decode(payload: bytes, robots: int) -> list[Beacon]:
    """Return the one or two beacons in `payload`, or none if any part of it is unsound."""
    if len(payload) not in (_WIRE.size, 2 * _WIRE.size):
        return []
    beacons = []
    for version, still, calling, robot, x, y, speed in _WIRE.iter_unpack(payload):
        sound = plausible(x, y) and 0 <= speed < math.inf
        if version != _VERSION or robot >= robots or not sound:
            return []
        beacons.append(Beacon(robot, complex(x, y), speed, still, calling))
    return beacons


class Announcer:
    """Decides when its robot speaks, and holds it to what it has promised."""

    def __init__(self, rules: DriveRules) -> None:
        self._rules = rules
        self.still = False
        self._said = 0  # beacons since `still` last changed
        self._spoke = -math.inf
        self._rest = (0j, -math.inf)  # where the robot has been standing, and since when

    @property
    def warned(self) -> bool:
        """Whether the others have had their notice that this robot will move."""
        return not self.still and self._said >= self._rules.repeats

    def start_over(self) -> None:
        """Give notice afresh, because what the others last heard is no longer true."""
        self._said = 0

    def watch(self, now: float, position: complex, eager: bool) -> None:
        """Note where the robot is and whether it means to move. Being pushed counts as moving."""
        if eager or self._rest[1] == -math.inf or abs(position - self._rest[0]) > _DRIFT:
            self._rest = (position, now)
        still = now - self._rest[1] >= _DWELL
        if still != self.still:
            self.still, self._said = still, 0

    def speaks(self, now: float, urged: bool) -> bool:
        """Return whether a beacon is due, and if so count it as sent."""
        quiet = self.still and self._said >= self._rules.repeats and not urged
        period = self._rules.period * (HEARTBEAT if quiet else 1)
        late = now - self._spoke - period
        if late < -1e-9:
            return False
        self._spoke = now - late if late < self._rules.period else now  # keep the mean rate
        self._said += 1
        return True
