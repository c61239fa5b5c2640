"""How near the robots' bodies have come to each other and to the walls."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from shsvl_ros.common.gaps import wall_gap

if TYPE_CHECKING:
    from shsvl_ros.maps.building import Building


class Contacts:
    """Keeps the least gaps of round bodies of these `radii`. A negative gap is a contact.

    A body is taken to move in a straight line between two samples, so a contact between them is
    found too. The gap to the walls is to those of any `building`, and to any `obstacles`, which are
    each x, y and a radius.
    """

    def __init__(
        self,
        radii: Sequence[float],
        building: Building | None = None,
        obstacles: Sequence[Sequence[float]] = (),
    ) -> None:
        self.radii = radii
        """Each robot's radius in metres, by number. The judge reassigns them when robots join."""
        self.least_gap = math.inf
        """The least distance that there was between two bodies, in metres."""
        self.least_wall_gap = math.inf
        """The least distance between a moving body and a wall, in metres, up to one radius."""
        self._to_walls, self._obstacles = building.gap if building else None, obstacles
        self._last: dict[int, complex] = {}
        self._pairs = np.triu_indices(0, 1)

    def look(self, positions: Mapping[int, complex]) -> None:
        """Note the closest approach since the last call. Robots are given by number."""
        if positions == self._last:
            return
        last, self._last = self._last, dict(positions)
        if self._to_walls or self._obstacles:
            moved = (i for i, at in positions.items() if last.get(i, at) != at)
            gaps = [
                wall_gap(positions[i], self.radii[i], self._obstacles, self._to_walls)
                for i in moved
            ]
            self.least_wall_gap = min([self.least_wall_gap, *gaps])
        if len(positions) != len(last):
            self._pairs = np.triu_indices(len(positions), 1)
        if len(positions) < 2:
            return
        one, other = self._pairs
        after = np.array([*positions.values()], dtype=complex)
        before = np.array([last.get(i, math.nan) for i in positions], dtype=complex)
        apart = after[one] - after[other]
        change = before[one] - before[other] - apart
        change[np.isnan(change)] = 0  # A body that has just appeared has no path yet.
        when = np.clip(-(apart * change.conj()).real / (np.abs(change) ** 2 + 1e-18), 0, 1)
        radii = np.array([self.radii[i] for i in positions])
        least = (np.abs(apart + when * change) - (radii[one] + radii[other])).min()
        self.least_gap = min(self.least_gap, float(least))
