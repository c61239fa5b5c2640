"""A map's free space for robots of one radius: their configuration space."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cache, cached_property, partial

import numpy as np
from scipy import ndimage

from shsvl_ros.common.arrays import Array
from shsvl_ros.common.wording import listed
from shsvl_ros.core.reformulations.zone import TIE_BREAK
from shsvl_ros.errors import InputError
from shsvl_ros.maps.grid import Grid
from shsvl_ros.maps.roadmap import Roadmap
from shsvl_ros.maps.within import FreeSpaceProjection

_MAX_CELL_WIDTH = 0.67
"""Robot radii. Wider cells are subdivided, so that inflation does not close a passable gap."""
_MAX_FINE_CELLS = 4_000_000
"""The most cells that subdivision may produce, which bounds memory and time on a large map."""
_LINE_SAMPLES = 16
"""Points at which the short line from a point into the room is tested for obstacles."""


class Building:
    """The space in which robots of `radius` keep `clearance` from every `blocked` cell.

    `walls` are the occupied cells. `blocked` also has the unknown and keep-out cells. The *room* is
    the connected free space that holds the named `places` or, with none, the largest such part.
    """

    def __init__(
        self,
        walls: Grid,
        blocked: Grid,
        radius: float,
        clearance: float,
        places: Mapping[str, complex],
    ) -> None:
        self.walls, self.blocked, self.radius, self.clearance = walls, blocked, radius, clearance
        times = math.ceil(blocked.resolution / (_MAX_CELL_WIDTH * radius))
        times = min(times, math.isqrt(_MAX_FINE_CELLS // blocked.marked.size))
        self._fine = fine = blocked.finer(times) if times > 1 else blocked
        self.corners = fine.corners()
        self.margin = math.hypot(radius + clearance, fine.resolution / 2)
        """Metres. A robot whose centre is this far from all `corners` also has its clearance from
        the cell edges between them."""
        self.room = replace(fine, marked=~fine.grown(radius + clearance).marked)
        if not self.room.marked.any():
            raise InputError(
                f"has no free place for a robot of radius {radius:g} m; check its resolution, "
                "its thresholds and `negate`"
            )
        self._keep_component(places)
        self.signature = self.room.signature
        self.within = cache(partial(FreeSpaceProjection, self.room))
        """`within(zone)` is the projection onto the room, and onto the zone unless that is None."""
        self.with_extra_clearance = cache(self._with_extra_clearance)
        """Given metres, it returns the cells in which a robot has that much extra clearance."""

    @cached_property
    def roadmap(self) -> Roadmap:
        """The graph for shortest paths across the room."""
        return Roadmap(self.room)

    def _with_extra_clearance(self, metres: float) -> Grid:
        tight = self._fine.grown(self.radius + self.clearance + metres)
        return replace(tight, marked=~tight.marked)

    @property
    def occupancy(self) -> Array:
        """The map's cells, to be drawn: 0 if free, 100 in a wall, and -1 if blocked otherwise."""
        return np.where(self.walls.marked, np.int8(100), -self.blocked.marked.astype(np.int8))

    def gap(self, point: complex, radius: float | None = None) -> float:
        """Return the metres between a body at `point` and the walls, capped at its `radius`."""
        radius = radius or self.radius
        half, axis = self.walls.resolution / 2, np.exp(-1j * self.walls.yaw)
        offsets = (self.walls.centres(point, 2 * radius + 2 * half) - point) * axis
        apart = (np.maximum(np.abs(part) - half, 0) for part in (offsets.real, offsets.imag))
        return float(np.hypot(*apart).min(initial=2 * radius)) - radius

    def entrance(self, point: complex) -> complex | None:
        """Return `point` if it is in the room, else the nearest room cell in sight, else None.

        Only cells within two margins of `point` along each axis count.
        """
        if self.room.at(point):
            return point
        near = self.room.centres(point, 2 * self.margin)
        lines = point + np.outer(near - point, np.linspace(0, 1, _LINE_SAMPLES))
        near = near[~self.blocked.at(lines, outside=True).any(axis=1)]
        return complex(near[np.abs(near - point - TIE_BREAK).argmin()]) if len(near) else None

    def nearest(self, point: complex) -> complex:
        """Return the nearest point of the room, preferring one that is not behind a wall."""
        entrance = self.entrance(point)
        return self.within(None)(point) if entrance is None else entrance

    def distances(self, start: complex) -> Array:
        """Return the path length, in metres, from `start` to each node of the roadmap."""
        entrance = self.nearest(start)
        return self.roadmap.distances(entrance) + abs(entrance - start)

    def distances_to(self, points: Iterable[complex]) -> Callable[[complex], Array]:
        """Return a function from a start to the path lengths, in metres, to each of `points`."""
        roadmap = self.roadmap
        targets = [(point, roadmap.around(self.nearest(point))) for point in points]

        def distances(start: complex) -> Array:
            field = self.distances(start)
            return np.array(
                [(field[k] + np.abs(roadmap.points[k] - at)).min() for at, k in targets]
            )

        return distances

    def anchor_fault(self, point: complex, must_reach: bool) -> str | None:
        """Return what is wrong with an anchor at `point`, if anything, and how to mend it."""
        blocked = self.blocked.at(point, outside=True)
        if blocked and not self.blocked.at(point):
            fault, mend = "is off the map", "move it, or check the map's `origin` and `resolution`"
        elif must_reach and (blocked or self.entrance(point) is None):
            fault, mend = "cannot be reached by the robots", "move it into their free space"
        else:
            return None
        return (
            f"at ({point.real:g}, {point.imag:g}), {fault}, and yet moves the meeting point; {mend}"
        )

    def require_reachable(self, name: str, point: complex) -> None:
        """Raise `InputError` unless a robot can get to `point`, which is called `name`."""
        at = f"{name}, at ({point.real:g}, {point.imag:g}),"
        if self.blocked.at(point, outside=True):
            if not self.blocked.at(point):
                raise InputError(f"{at} is off the map; check its `origin` and `resolution`")
            what = "a wall" if self.walls.at(point) else "unknown space or a keep-out area"
            raise InputError(f"{at} is inside {what}; move it")
        if self.entrance(point) is None:
            raise InputError(
                f"{at} cannot be reached by a robot of radius {self.radius:g} m with "
                f"{self.clearance:g} m of clearance; move it, or lower those in `drive`"
            )

    def _keep_component(self, places: Mapping[str, complex]) -> None:
        """Reduce the room to the connected component that has all `places`, or to the largest."""
        labels = ndimage.label(self.room.marked, np.ones((3, 3)))[0]
        sizes = np.bincount(labels.ravel())
        parts: dict[int, list[str]] = {}
        for name, point in places.items():
            self.require_reachable(name, point)
            parts.setdefault(labels[self.room.index(self.entrance(point))], []).append(name)
        if len(parts) > 1:
            most, other = sorted(parts.values(), key=len, reverse=True)[:2]
            raise InputError(
                f"{listed(other)} cannot be reached from {listed(most, 3)} by a robot of radius "
                f"{self.radius:g} m with {self.clearance:g} m of clearance"
            )
        kept = next(iter(parts), sizes[1:].argmax() + 1)
        self.room = replace(self.room, marked=labels == kept)
