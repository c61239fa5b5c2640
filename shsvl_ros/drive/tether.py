"""Keeping a team together whose radios do not reach across it.

Robots that all drive to one point only come nearer to each other. But one may set off first, or for
another estimate, and a team that is cut in two never finds out that it could be mended. So a robot
does not drive away from a neighbour that is nearly as far as any it has heard, unless a third lies
between them. Those neighbours include a spanning tree of the shortest links.
"""

from collections.abc import Sequence

from shsvl_ros.drive.contact import Contact
from shsvl_ros.drive.rules import DriveRules, spacing

_FRESH = 0.3
_SLACK = 0.5
"""Seconds of driving that are kept in hand."""
_PATIENCE, _DARING = 60.0, 1.1
"""After waiting this many seconds in vain, a robot tries this much further."""


class Tether:
    """Learns how far the radio reaches."""

    def __init__(self, rules: DriveRules) -> None:
        self._slack = _SLACK * rules.cruise
        self._reach = 1.5 * spacing(rules.drive) + self._slack  # parking takes that much
        self._waited = 0.0
        self._taut: list[Contact] = []
        self._position = 0j

    def watch(
        self, now: float, position: complex, heard: Sequence[Contact], strained: bool
    ) -> None:
        """Note who is `heard`. `strained`: some teammate is not."""
        self._position, self._taut = position, []
        far = [(abs(contact.beacon.position - position), contact) for contact in heard]
        for distance, contact in far:
            if distance > self._reach and now - contact.heard < _FRESH:
                self._reach = distance
            if distance > self._reach - self._slack and (strained or contact.beacon.strained):
                there = contact.beacon.position
                nearer = (other.beacon.position for gap, other in far if gap < distance)
                if not any(abs(between - there) < distance for between in nearer):
                    self._taut.append(contact)

    def holds(self, way: complex, seconds: float) -> str | None:
        """Return the robot, if any, that heading along `way` might put out of range."""
        behind = (c for c in self._taut if ((c.beacon.position - self._position) / way).real <= 0)
        contact = next(behind, None)
        self._waited = self._waited + seconds if contact else 0.0
        if self._waited > _PATIENCE:
            self._reach, self._waited = _DARING * self._reach, 0.0
        return contact.name if contact else None
