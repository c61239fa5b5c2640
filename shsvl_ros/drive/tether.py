"""Keeping a team together whose radios do not reach across it.

Robots that all drive to one point only come nearer to each other. But one may set off first, or for
another estimate, and a team that is cut in two never finds out that it could be mended. So a robot
does not drive away from a neighbour that is nearly as far as any it has heard, unless a third lies
between them. Those neighbours include a spanning tree of the shortest links.

On such a graph the estimate is slow, and driving stirs it. So a robot sets off only once its
estimate has nearly arrived, and keeps to that point until the estimate is at rest again.
"""

import cmath
import math
from collections.abc import Sequence

from shsvl_ros.drive.contact import Contact
from shsvl_ros.drive.rules import DriveRules, spacing

_FRESH = 0.3
_SLACK = 1.2
"""Seconds of driving that are kept in hand."""
_KEPT = 2 / 3
"""The share of that which is kept even so."""
_WARY = 20.0
"""Seconds for which strain is remembered. A team that has just been cut in two feels none."""
_ALONG = cmath.rect(1.0, math.radians(80))
"""From a neighbour's bearing to a heading that slides round it."""
_WORTHWHILE = 0.3
_NEARLY = 1.0
"""Metres that an estimate may have yet to go."""


class Tether:
    """Learns how far the radio reaches."""

    def __init__(self, rules: DriveRules) -> None:
        self._slack = _SLACK * rules.cruise
        self._reach = 1.5 * spacing(rules.drive) + self._slack  # parking takes that much
        self._last_strain = -math.inf
        self._taut: list[Contact] = []
        self._position, self._wary, self.strained = 0j, False, False
        self._trusted: complex | None = None

    @property
    def undecided(self) -> bool:
        """Whether the robot must stand until its estimate has come further."""
        return self._wary and self._trusted is None

    def rendezvous(self, point: complex | None, remaining: float) -> complex | None:
        """Return where to meet, given an estimate that has about `remaining` metres to go."""
        if remaining < _NEARLY or point is None:
            self._trusted = point
        elif not self._wary:
            self._trusted = None
        return self._trusted if self._wary else point

    def watch(
        self, now: float, position: complex, heard: Sequence[Contact], strained: bool
    ) -> None:
        """Note who is `heard`. `strained`: some teammate is not."""
        self._position, self._taut, self.strained = position, [], strained
        self._last_strain = now if strained else self._last_strain
        self._wary = now - self._last_strain < _WARY
        far = [(abs(contact.beacon.position - position), contact) for contact in heard]
        for distance, contact in far:
            if distance > self._reach and now - contact.heard < _FRESH:
                self._reach = distance
            if distance > self._reach - self._slack and (self._wary or contact.beacon.strained):
                there = contact.beacon.position
                nearer = (other.beacon.position for gap, other in far if gap < distance)
                if not any(abs(between - there) < distance for between in nearer):
                    self._taut.append(contact)

    @property
    def held_by(self) -> str:
        """A robot that is nearly out of range."""
        return self._taut[0].name if self._taut else ""

    def allow(self, way: complex, stuck: bool = False) -> complex | None:
        """Return `way`, or else the nearest, if any, that leads away from no such robot.

        One that is `stuck` may use some of its slack, to get round what lies between them.
        """
        pulls = [contact.beacon.position - self._position for contact in self._taut]
        if stuck:
            pulls = [pull for pull in pulls if abs(pull) > self._reach - _KEPT * self._slack]
        tangents = (pull / abs(pull) * side for pull in pulls for side in (_ALONG, 1 / _ALONG))
        slides = (
            (way / tangent).real * tangent for tangent in tangents if (way / tangent).real > 0
        )
        ways = (way, *sorted(slides, key=abs, reverse=True))
        sound = (w for w in ways if all((pull / w).real > 0 for pull in pulls))
        return next((w for w in sound if abs(w) > _WORTHWHILE * abs(way)), None)
