"""A* over cells whose costs are worked out only where the search goes."""

import heapq
import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from shsvl_ros.common.arrays import Array
from shsvl_ros.drive.parameters import GREED, SHORTCUT_COST, STEP
from shsvl_ros.drive.planning.floor import Field, Floor

_TILE = 16
"""Cells along the side of a square that is evaluated at once."""
_ROW = 1 << 16
"""A cell is the number row × `_ROW` + column, counted so that the start is in the middle."""
_MIDDLE = _ROW // 2 + _TILE // 2
_MOVES = [(i * _ROW + j, math.hypot(i, j)) for i in (-1, 0, 1) for j in (-1, 0, 1) if i or j]
_TILE_ROWS, _TILE_COLUMNS = np.indices((_TILE, _TILE)).reshape(2, -1)


class Search:
    """The cheapest ways from `start`. With no `heuristic`, this is Dijkstra's search."""

    def __init__(
        self, floor: Floor, start: complex, cost: Field, heuristic: Field | None = None
    ) -> None:
        self._floor, self._cost, self._heuristic, self._cell = floor, cost, heuristic, floor.cell
        cells = (floor.nearest(start) - floor.origin) / floor.cell
        self._origin = floor.origin + floor.cell * complex(round(cells.real), round(cells.imag))
        self._points: dict[int, complex] = {}
        self._costs: dict[int, float] = {}
        self._estimates: dict[int, float] = {}
        self._before: dict[int, int] = {}

    def cells(self) -> Iterator[tuple[int, float, float]]:
        """Yield each cell as it is reached, with the cost of the way to it and its heuristic."""
        costs, estimates, before = self._costs, self._estimates, self._before
        first = _MIDDLE * _ROW + _MIDDLE
        self._evaluate(first)
        moves = [(move, length * abs(self._cell)) for move, length in _MOVES]
        queue, spent, done = [(0.0, first)], {first: 0.0}, set()
        while queue:
            _, cell = heapq.heappop(queue)
            if cell in done:
                continue
            done.add(cell)
            so_far = spent[cell]
            yield cell, so_far, estimates[cell]
            for move, length in moves:
                if (other := cell + move) in done:
                    continue
                if other not in costs:
                    self._evaluate(other)
                total = so_far + length * costs[other]
                if total < spent.get(other, math.inf):
                    spent[other], before[other] = total, cell
                    heapq.heappush(queue, (total + GREED * estimates[other], other))

    def point(self, cell: int) -> complex:
        """Return the point that stands for a cell which was reached."""
        return self._points[cell]

    def way_to(self, cell: int) -> list[complex]:
        """Return the points of the cells on the way to one that was reached, after the first."""
        points = []
        while cell in self._before:
            points.append(self.point(cell))
            cell = self._before[cell]
        return points[::-1]

    def _evaluate(self, cell: int) -> None:
        row, column = (part - part % _TILE for part in divmod(cell, _ROW))
        rows, columns = row + _TILE_ROWS, column + _TILE_COLUMNS
        centres = self._origin + self._cell * (columns - _MIDDLE + 1j * (rows - _MIDDLE))
        points, cells = self._floor.representatives(centres), (rows * _ROW + columns).tolist()
        self._points.update(zip(cells, points.tolist(), strict=True))
        estimates = self._heuristic(points) if self._heuristic else np.zeros(len(points))
        self._costs.update(zip(cells, self._cost(points).tolist(), strict=True))
        self._estimates.update(zip(cells, estimates.tolist(), strict=True))


def straightened(way: Array, cost: Field) -> Array:
    """Return the corners of `way` that are left once it runs straight wherever there is room."""
    roomy = np.append(cost(way) <= SHORTCUT_COST, False)
    corners, at = [0], 0
    while at < len(way) - 1:
        end = at + int(roomy[at:].argmin()) - 1  # This is the last point of the run that has room.
        ends: Array = np.arange(end, at + 1, -max((end - at) // 6, 1))
        if len(ends):
            shares = np.linspace(0, 1, end - at + 1)
            lines = way[at] + np.outer(way[ends] - way[at], shares)
            ends = ends[(cost(lines.ravel()) <= SHORTCUT_COST).reshape(lines.shape).all(axis=1)]
        at = int(ends[0]) if len(ends) else at + 1
        corners.append(at)
    return way[corners]


def resampled(corners: Array) -> Array:
    """Return points at most `STEP` apart along a polyline, after its first and up to its last."""
    along = np.cumsum([0.0, *(abs(b - a) for a, b in pairwise(corners.tolist()))])
    steps = np.linspace(0, along[-1], math.ceil(along[-1] / STEP - 1e-9) + 1)
    points: Array = np.interp(steps, along, corners)
    # Smoothing rounds off the steps between cells.
    points[1:-1] = (points[:-2] + 2 * points[1:-1] + points[2:]) / 4
    return points[1:]
