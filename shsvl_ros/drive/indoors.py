"""What walls add to driving: where to park, and how far it is safe to go."""

from __future__ import annotations

import cmath
import math

import numpy as np

from shsvl_ros.core.zone import ASIDE
from shsvl_ros.drive.claim import Claim
from shsvl_ros.drive.places import match
from shsvl_ros.drive.pose import Pose
from shsvl_ros.drive.rules import SLOP, DriveRules, spacing
from shsvl_ros.maps.building import Building
from shsvl_ros.maps.parking import is_open, places_near

_GIVE = 0.5
"""The share of its clearance that a robot may use up before it must stop."""
_TURNS = sorted((math.radians(degrees) for degrees in range(-90, 91, 10)), key=abs)


class Indoors:
    """One robot's use of the map."""

    def __init__(self, rules: DriveRules, building: Building) -> None:
        self._rules, self._building = rules, building
        self._sight = building.margin + 0.1 + rules.cruise * (0.4 + rules.cruise / rules.braking)
        _ = building.roadmap, building.roomy  # now, so that no round waits for them
        self._asked: tuple[int, int] | None = None
        self._open = False
        self._place: complex | None = None

    def place(self, point: complex, claim: Claim) -> complex | None:
        """Return the robot's own place about the meeting `point`; None if there is none left."""
        rules, building = self._rules, self._building
        assert claim.place is not None
        if rules.has_offset:
            return point + claim.place
        node = int(building.roadmap.around(building.nearest(point + ASIDE))[0])
        if self._asked != (node, claim.cell):
            self._asked = node, claim.cell
            self._share_out(complex(building.roadmap.points[node]), claim.cell)
        return point + claim.place if self._open else self._place

    def room_ahead(self, pose: Pose, spread: float) -> float:
        """Return how far the robot can go straight on. One that is too near comes no nearer."""
        building = self._building
        corners = building.corners.centres(pose.position, self._sight + spread) - pose.position
        corners *= cmath.rect(1.0, -pose.yaw)
        keep = building.margin - _GIVE * building.clearance + spread
        keep = np.abs(corners).min(initial=keep)
        ahead = corners[(corners.real > 0) & (np.abs(corners.imag) < keep)]
        return max((ahead.real - np.sqrt(keep**2 - ahead.imag**2)).min(initial=math.inf), 0.0)

    def slide(self, position: complex, way: complex, spread: float) -> complex:
        """Return `way`, turned as little as gives it room. A short cut may graze a corner."""
        for turn in _TURNS:
            pose = Pose(position.real, position.imag, cmath.phase(way) + turn)
            if self.room_ahead(pose, spread) > min(abs(way), SLOP):
                return cmath.rect(min(abs(way), 4 * SLOP), pose.yaw) if turn else way
        return way

    def _share_out(self, middle: complex, cell: int) -> None:
        rules, building, apart = self._rules, self._building, spacing(self._rules.drive)
        count = cell + 1 if rules.open else len(rules.names)
        reach = apart * (math.sqrt(count) / 2 + 0.75) + building.roadmap.pitch
        self._open = not rules.open and is_open(building, middle, reach)
        if self._open:
            return
        places = places_near(building, middle, count, apart)
        own = cell if rules.open else rules.index
        if places and not rules.open:
            places = match(
                [(start or Pose()).position for start in rules.starts[: len(places)]], places
            )
        self._place = places[own] if own < len(places) else None
