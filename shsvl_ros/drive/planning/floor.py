"""The floor as the planner sees it: open, or a map. Only this module knows the difference."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from shsvl_ros.common.arrays import Array
from shsvl_ros.drive.control.reservation import discs_of
from shsvl_ros.drive.neighbors.table import Region
from shsvl_ros.drive.parameters import STEP, WALL_COSTS, DriveRules, wall_standoff

if TYPE_CHECKING:
    from shsvl_ros.maps.building import Building

Field = Callable[[Array], Array]
"""From points to a value for each."""
_NO_WAY = 1e4
"""Metres that stand for the length of a way that immobile robots have closed."""


class Floor:
    """An open floor. Searches run on cells at `origin` + `cell` × (column + i row)."""

    def __init__(self, rules: DriveRules) -> None:
        self.origin, self.cell = 0j, complex(max(rules.largest.radius / 2, STEP))
        self.immobile: Sequence[Region] = ()
        """The robots that stand and will not give way."""
        self.signature: tuple[object, ...] = ()
        """A value that changes whenever `immobile` does."""
        self._rules = rules

    def set_immobile(self, regions: Sequence[Region]) -> None:
        """Take the robots that ways must lead round.

        Each missed beacon widens a region by a millimetre, for a moment. Only whole centimetres of
        that count, or robots would lay out their places differently whenever they missed one.
        """
        self.immobile = [r._replace(radius=round(r.radius - r.lag % 0.01, 6)) for r in regions]
        self.signature = tuple(
            (r.points[0], r.points[-1], len(r.points), r.radius) for r in self.immobile
        )

    def cost(self, points: Array) -> Array:
        """Return the cost of driving a metre at each point; inf where the robot does not fit."""
        return np.ones(points.shape)

    def fits(self, points: Array) -> bool:
        """Return whether the safety filter lets the robot stand on each of these very points."""
        return True

    def representatives(self, centres: Array) -> Array:
        """Return the point that stands for each cell in a search, given the cells' centres."""
        return centres

    def nearest(self, point: complex) -> complex:
        """Return the nearest point at which the robot fits between the walls."""
        return point

    def middle_of(self, point: complex) -> complex:
        """Return the middle of the free cell nearest to `point`. An open floor has no cells."""
        return point

    def lengths_to(self, goal: complex) -> Field:
        """Return what gives about the length of the way from each of some points to `goal`."""
        return lambda points: np.abs(points - goal)

    def lengths_to_each(self, goals: Array) -> Field:
        """Return what gives the way lengths to each of some nearby `goals`, in a column each."""
        return lambda points: np.abs(points[:, None] - goals)

    def distance(self, start: complex, goal: complex) -> float:
        """Return the metres from `start` to `goal`, round walls alone."""
        return abs(goal - start)

    def joins(self, start: complex, goal: complex) -> bool:
        """Return whether a way leads from `start` to `goal`, past the immobile robots."""
        return True

    def reachable(self, start: complex, points: Array) -> Array:
        """Return whether a way leads from `start` to each of some points where the robot fits."""
        return np.ones(points.shape, dtype=bool)

    def nearest_reachable(self, start: complex, goal: complex) -> complex:
        """Return the point nearest to `goal`, by way length, to which a way leads from `start`."""
        return goal


class MapFloor(Floor):
    """A floor with walls. Long ways are measured on the building's roadmap."""

    def __init__(self, rules: DriveRules, building: Building) -> None:
        super().__init__(rules)
        room = building.room
        self.origin = room.to_world(0j)
        width = max(int(STEP / room.resolution + 1e-6), 1)  # A cell's width, in the map's pixels.
        self.cell = room.to_world(width) - self.origin
        span = np.arange(width) - width // 2
        pixels = (span[:, None] + 1j * span).ravel()
        self._pixels = self.cell / width * pixels[np.argsort(np.abs(pixels), kind="stable")]
        self._building, self._roadmap = building, building.roadmap
        self._spare = (
            building.with_extra_clearance(STEP),
            building.with_extra_clearance(building.radius),
        )

    def set_immobile(self, regions: Sequence[Region]) -> None:
        """Close the nodes of the roadmap that the immobile robots cover."""
        before = self.signature
        super().set_immobile(regions)
        if self.signature != before:
            self._roadmap = self._building.roadmap.without(
                *discs_of(self.immobile, self._rules.keep)
            )

    def cost(self, points: Array) -> Array:
        """Return more than 1 near a wall."""
        room = self._building.room
        rows, columns = room.index(points)
        inside = room.covers(rows, columns)
        at = rows * inside, columns * inside
        snug, roomy = (grid.marked[at] for grid in self._spare)
        cost = np.where(roomy, 1.0, np.where(snug, WALL_COSTS[1], WALL_COSTS[0]))
        return np.where(inside & room.marked[at], cost, np.inf)

    def fits(self, points: Array) -> bool:
        """Return whether all `points` clear the walls. The rim of a free cell may be too near."""
        building = self._building
        keep = wall_standoff(building)
        return all(
            (np.abs(building.corners.centres(point, keep) - point) >= keep).all()
            for point in points.tolist()
        )

    def representatives(self, centres: Array) -> Array:
        """Return each cell's pixel nearest to its centre at which the robot fits, if it has one.

        A search then finds every passage, even one with less than a cell's width to spare.
        """
        if len(self._pixels) == 1:
            return centres
        fits = self._roadmap.nodes_at(centres[:, None] + self._pixels) >= 0
        return centres + self._pixels[fits.argmax(axis=1)]

    def nearest(self, point: complex) -> complex:
        """Return the nearest point of the building's room."""
        return self._building.nearest(point)

    def middle_of(self, point: complex) -> complex:
        """Return the centre of a cell of the building's room."""
        row, column = self._building.room.index(self.nearest(point))
        return complex(self._building.room.to_world(column + 1j * row))

    def lengths_to(self, goal: complex) -> Field:
        """Return way lengths from the roadmap, or straight ones where those are more exact."""
        field = np.append(self._roadmap.from_node(self._node(goal)).clip(max=_NO_WAY), _NO_WAY)
        pitch = self._roadmap.pitch

        def lengths(points: Array) -> Array:
            straight, way = np.abs(points - goal), field[self._roadmap.nodes_at(points)]
            return np.where(straight < 2 * pitch, straight, np.maximum(straight, way - pitch))

        return lengths

    def lengths_to_each(self, goals: Array) -> Field:
        """Return way lengths from the roadmap, or straight ones where those are more exact."""
        from_nodes = self._roadmap.to_cluster([*map(self._node, goals.tolist())])

        def lengths(points: Array) -> Array:
            ways = from_nodes([*map(self._node, points.tolist())]).clip(max=_NO_WAY)
            return np.maximum(np.abs(points[:, None] - goals), ways - 1.5 * self._roadmap.pitch)

        return lengths

    def distance(self, start: complex, goal: complex) -> float:
        """Return the way length on the whole roadmap, which ignores robots."""
        whole, goal = self._building.roadmap, self.nearest(goal)
        way = whole.from_node(whole.node_near(goal))[whole.node_near(self.nearest(start))]
        return max(abs(goal - start), float(way) - whole.pitch)

    def joins(self, start: complex, goal: complex) -> bool:
        """Return whether both are in the same part of the roadmap."""
        parts = self._roadmap.parts
        return not self.immobile or parts[self._node(goal)] == parts[self._node(start)]

    def reachable(self, start: complex, points: Array) -> Array:
        """Return whether each is in the same part of the roadmap as `start`."""
        parts = self._roadmap.parts
        return parts[self._roadmap.nodes_at(points)] == parts[self._node(start)]

    def nearest_reachable(self, start: complex, goal: complex) -> complex:
        """Return `goal`, or else a node of the roadmap."""
        goal, whole = self.nearest(goal), self._building.roadmap
        if self.joins(start, goal):
            return goal
        parts, field = self._roadmap.parts, whole.from_node(whole.node_near(goal))
        own = np.flatnonzero(parts == parts[self._node(start)])
        return complex(whole.points[own[field[own].argmin()]])

    def _node(self, point: complex) -> int:
        return self._roadmap.node_near(self.nearest(point))


def floor_of(rules: DriveRules) -> Floor:
    """Return the floor that a robot drives on."""
    return MapFloor(rules, rules.building) if rules.building else Floor(rules)
