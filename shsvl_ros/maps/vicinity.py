"""The shortest ways from a robot across the cells near it, round walls and other robots."""

import math
from collections.abc import Iterable
from functools import lru_cache

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from shsvl_ros.core.arrays import Array
from shsvl_ros.maps.building import Building

_FINEST = 0.05
"""Metres. Of finer cells, some are passed over."""
_TIGHT = 1.5
"""Times what a metre counts near a wall; and again near a robot."""
_ELBOW = 0.15
"""Metres that count as near a robot."""


class Vicinity:
    """The square within `reach` of `start`. `discs`, each a centre and a radius, are not entered.

    `points` are its cells, `nodes` theirs in the roadmap, and `lengths` the ways to them.
    """

    def __init__(
        self,
        building: Building,
        start: complex,
        reach: float,
        discs: Iterable[tuple[complex, float]],
    ) -> None:
        room = building.room
        stride = max(int(_FINEST / room.resolution + 1e-6), 1)
        half = math.ceil(reach / (stride * room.resolution))
        offsets, graph = _square(half)
        row, column = room.index(building.nearest(start))
        rows, columns = row + stride * offsets[0], column + stride * offsets[1]
        self.points = room.to_world(columns + 1j * rows)
        inside = room.covers(rows, columns)
        rows, columns = rows * inside, columns * inside
        self.nodes = np.where(inside, building.roadmap.nodes_under(rows, columns), -1)
        cost = np.where(
            self.nodes < 0, np.inf, np.where(building.roomy.marked[rows, columns], 1, _TIGHT)
        )
        middle = len(cost) // 2
        for centre, radius in discs:
            apart = np.abs(self.points - centre)
            cost[apart < radius + _ELBOW] *= _TIGHT
            cost[apart < radius] *= 4  # one that is already inside may leave
            cost[apart < min(radius, apart[middle])] = np.inf
        weights = graph.data * cost[graph.indices] * (stride * room.resolution)
        weighted = csr_matrix((weights, graph.indices, graph.indptr), shape=graph.shape)
        self.lengths, self._before = dijkstra(weighted, indices=middle, return_predecessors=True)

    def path(self, cell: int | np.integer) -> Array:
        """Return the points of the way to a cell."""
        cells = [cell]
        while (cell := self._before[cell]) >= 0:
            cells.append(cell)
        return self.points[cells[::-1]]


@lru_cache(maxsize=2)
def _square(half: int) -> tuple[Array, csr_matrix]:
    """Return each cell's row and column from the middle, and the lengths to its neighbours."""
    side = 2 * half + 1
    offsets = np.indices((side, side), dtype=np.int32).reshape(2, -1) - half
    steps = np.array([step for step in np.ndindex(3, 3) if step != (1, 1)]) - 1
    cells, which = np.nonzero((np.abs(offsets.T[:, None] + steps) <= half).all(axis=2))
    links = cells, cells + steps[which] @ [side, 1]
    return offsets, csr_matrix((np.hypot(*steps[which].T), links))
