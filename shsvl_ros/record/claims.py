"""What a robot says of itself, as far as the judge compares that with the truth."""

import math
from collections import deque
from collections.abc import Mapping
from typing import NamedTuple

from shsvl_ros.common.settings import MAX_COORDINATE

REPORT_DELAY = 5.0
"""Seconds within which a robot reports a new anchor. On ROS it reports once a second."""
_ON_TRACK = 0.1
"""Metres from its true track within which a robot's word for its anchor is taken."""


class Report(NamedTuple):
    """A robot's claims."""

    ok: bool
    """Whether it has no complaint."""
    drive: str
    """The value `drive` of its diagnostics."""
    met: bool = False
    anchoring: tuple[str, complex] | None = None
    """The last meeting that it was called to, and where it says that it then stood."""
    anchor: complex | None = None


def report_of(ok: bool, values: Mapping[str, str]) -> Report:
    """Return the claims in a robot's diagnostics, which may hold anything."""
    stood_at, met = _point(values.get("stood at", "")), values.get("met") == "true"
    anchoring = None if stood_at is None else (values.get("meeting", ""), stood_at)
    return Report(ok, values.get("drive", ""), met, anchoring, _point(values.get("anchor", "")))


def _point(text: str) -> complex | None:
    try:
        x, y = map(float, text.split())
    except ValueError:
        return None
    return complex(x, y) if math.hypot(x, y) < 2 * MAX_COORDINATE else None


class Tracks:
    """Where the robots have truly been in the last few seconds."""

    def __init__(self) -> None:
        self._moments: deque[tuple[float, dict[int, complex]]] = deque()

    def add(self, now: float, positions: Mapping[int, complex]) -> None:
        """Take the true positions."""
        self._moments.append((now, dict(positions)))
        while self._moments[0][0] < now - REPORT_DELAY:
            self._moments.popleft()

    def checked(self, robot: int, claimed: complex) -> complex:
        """Return `claimed` if the robot has been there, and else the nearest that it has been.

        Only the robot knows just when a call reached it. Its own figures also keep a near tie for a
        slot from falling differently here.
        """
        track = (positions[robot] for _, positions in self._moments if robot in positions)
        nearest = min(track, key=lambda at: abs(at - claimed), default=claimed)
        return claimed if abs(nearest - claimed) <= _ON_TRACK else nearest
