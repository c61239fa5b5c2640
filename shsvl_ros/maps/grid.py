"""A boolean occupancy grid, with its pose in the world."""

from __future__ import annotations

import cmath
import math
import zlib
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import ndimage

from shsvl_ros.common.arrays import Array


@dataclass(frozen=True, eq=False)
class Grid:
    """`marked[row, column]`, with row 0 at the bottom.

    Points are complex. `origin` is the world's point at the lower left corner, and rows run along
    the heading `yaw`. In *cell units*, a cell's centre is column + i row.
    """

    marked: Array
    resolution: float
    origin: complex = 0j
    yaw: float = 0.0

    @cached_property
    def _step(self) -> complex:
        return cmath.rect(self.resolution, self.yaw)

    @cached_property
    def signature(self) -> tuple[object, ...]:
        """A checksum and the geometry, by which two computers can compare their grids."""
        return zlib.crc32(np.packbits(self.marked).data), self.resolution, self.origin, self.yaw

    def to_cells(self, point: Any) -> Any:
        """Return a point of the world, or many, in cell units."""
        return (point - self.origin) / self._step - (0.5 + 0.5j)

    def to_world(self, cell: Any) -> Any:
        """Undo `to_cells`."""
        return (cell + (0.5 + 0.5j)) * self._step + self.origin

    def index(self, points: Any) -> tuple[Any, Any]:
        """Return the row and the column under each point, even if those are off the grid."""
        cells = np.asarray(self.to_cells(points))
        return np.floor(cells.imag + 0.5).astype(int), np.floor(cells.real + 0.5).astype(int)

    def covers(self, rows: Array, columns: Array) -> Array:
        """Return whether there is a cell at each row and column."""
        height, width = self.marked.shape
        return (rows >= 0) & (rows < height) & (columns >= 0) & (columns < width)

    def at(self, points: Any, outside: bool = False) -> Array:
        """Return whether the cell under each point is marked; off the grid, `outside`."""
        rows, columns = self.index(points)
        inside = self.covers(rows, columns)
        return np.where(inside, self.marked[rows * inside, columns * inside], outside)

    def centres(self, near: complex | None = None, reach: float = 0.0) -> Array:
        """Return the centres of the marked cells: all, or those in a square about `near`."""
        if near is None:
            rows, columns = np.nonzero(self.marked)
            return self.to_world(columns + 1j * rows)
        cell, span = self.to_cells(near), reach / self.resolution
        left, low = (max(math.ceil(middle - span), 0) for middle in (cell.real, cell.imag))
        right, high = (max(math.floor(middle + span) + 1, 0) for middle in (cell.real, cell.imag))
        rows, columns = np.nonzero(self.marked[low:high, left:right])
        return self.to_world(columns + left + 1j * (rows + low))

    def corners(self) -> Grid:
        """Return a grid whose marked centres are the corners on the outline of what is marked.

        All that lies beyond the edge counts as marked.
        """
        padded = np.pad(self.marked, 1, constant_values=True)
        four = padded[1:, 1:], padded[1:, :-1], padded[:-1, 1:], padded[:-1, :-1]
        outline = np.logical_or.reduce(four) & ~np.logical_and.reduce(four)
        return replace(self, marked=outline, origin=self.to_world(-1 - 1j))

    def grown(self, by: float) -> Grid:
        """Mark each cell whose centre is within `by` metres of a marked cell or the edge."""
        reach, (rows, _) = by / self.resolution - 1e-6, self.marked.shape
        most = math.ceil(reach + 0.5) - 1
        padded = np.pad(self.marked, ((most, most), (0, 0)), constant_values=True)
        grown = np.zeros_like(self.marked)
        for up in range(most + 1):
            across = math.ceil(math.sqrt(reach**2 - max(up - 0.5, 0) ** 2) + 0.5) - 1
            pair = padded[most + up :][:rows] | padded[most - up :][:rows]
            grown |= ndimage.maximum_filter1d(pair, 2 * across + 1, mode="constant", cval=1)
        return replace(self, marked=grown)

    def finer(self, times: int) -> Grid:
        """Return this grid with each cell subdivided into `times` by `times` cells."""
        marked = self.marked.repeat(times, axis=0).repeat(times, axis=1)
        return replace(self, marked=marked, resolution=self.resolution / times)

    def joined(self, other: Grid) -> Grid:
        """Return the union of this grid and `other`, whose resolution and pose may differ."""
        marked, (rows, columns) = self.marked.copy(), self.marked.shape
        for row in range(rows):
            marked[row] |= other.at(self.to_world(np.arange(columns) + 1j * row))
        for row, line in enumerate(other.marked if other.resolution < self.resolution else ()):
            i, j = self.index(other.to_world(np.flatnonzero(line) + 1j * row))
            inside = self.covers(i, j)
            marked[i[inside], j[inside]] = True
        return replace(self, marked=marked)

    def boxes(self) -> list[tuple[complex, float, float]]:
        """Return few rectangles that cover what is marked: a centre, a width and a height each.

        >>> Grid(np.array([[1, 1, 0], [1, 1, 0]], dtype=bool), 0.5).boxes()
        [((0.5+0.5j), 1.0, 1.0)]
        """
        boxes, since = [], dict[tuple[int, int], int]()
        for row, line in enumerate([*self.marked, np.zeros(1, dtype=bool)]):
            ends = np.flatnonzero(np.diff(line, prepend=False, append=False)).tolist()
            runs = dict.fromkeys(zip(ends[::2], ends[1::2], strict=True), row)
            for (left, right), low in since.items():
                if (left, right) in runs:
                    runs[left, right] = low
                else:
                    centre = self.to_world(complex(left + right - 1, low + row - 1) / 2)
                    size = (right - left) * self.resolution, (row - low) * self.resolution
                    boxes.append((centre, *size))
            since = runs
        return boxes
