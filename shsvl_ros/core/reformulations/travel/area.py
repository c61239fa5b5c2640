"""A map's floor as a search space, whose regions follow its walls.

The search judges a region by its middle, so all of a region must be a short way from there. Points
that are close on the map may have a wall between them. Each point therefore has more coordinates
than x and y: its path length from each of a few *landmarks*. Regions are k-means clusters in those
coordinates. All of them are whole numbers, so every computer finds the same regions.
"""

from functools import cached_property

import numpy as np

from shsvl_ros.common.arrays import Array
from shsvl_ros.core.reformulations.travel.constants import AREA_TIE_BREAK, LANDMARKS, LLOYD_STEPS
from shsvl_ros.core.reformulations.travel.search_space import Distances, Level, Listed, Regions

_BATCH = 2000
"""Points that are compared with the means at once."""


class Area(Listed):
    """Thousands of points. Each region begins with its middle."""

    tie_break = AREA_TIE_BREAK
    _LEVELS = Level(40, 6, 8), Level(30, 5, 24), Level(25, 3, 64), Level(21, 1, 128)
    """The sizes add up to `MAX_REGIONS`. Coarse levels keep more, since they mislead more."""

    def __init__(self, points: Array, distances: Distances, signature: tuple[object, ...]) -> None:
        # Robots that cut the floor in another way must not take each other for teammates.
        super().__init__(points, distances, (*signature, LANDMARKS, LLOYD_STEPS))
        self._uncached_distances = distances

    def levels(self, latest: bool) -> tuple[Level, ...]:
        """Return four levels. The beam finds a good place in a region whose middle is poor."""
        return self._LEVELS

    def regions(self, level: int, size: int, best: Regions) -> Regions:
        """Return the pieces of the `best`, or at the first level those of the whole floor."""
        if not best:
            return self._first_regions
        return [piece for whole in best for piece in self._pieces(whole, size // len(best))]

    @cached_property
    def _first_regions(self) -> Regions:
        return self._pieces(np.arange(len(self.points)), self._LEVELS[0].size)

    @cached_property
    def _coordinates(self) -> Array:
        """A row for each point. Each landmark is the point furthest from the landmarks before."""
        offsets = self.points - self.points[0]
        lengths, from_nearest = [], _millimetres(np.abs(offsets))
        for _ in range(LANDMARKS):
            landmark = complex(self.points[from_nearest.argmax()])
            lengths.append(_millimetres(self._uncached_distances(landmark)))
            from_nearest = np.min(lengths, axis=0)
        return np.column_stack([_millimetres(offsets.real), _millimetres(offsets.imag), *lengths])

    def _pieces(self, region: Array, count: int) -> list[Array]:
        return [region[rows] for rows in clusters(self._coordinates[region], count)]


def clusters(coordinates: Array, count: int) -> list[Array]:
    """Return up to `count` k-means clusters of the rows. Each begins with its most central row.

    >>> [rows.tolist() for rows in clusters(np.array([[0], [1], [2], [3], [4], [50]]), 2)]
    [[2, 1, 3, 0, 4], [5]]
    """
    parts = _bisected(coordinates, np.arange(len(coordinates)), count)
    for _ in range(LLOYD_STEPS):
        nearest = _nearest(coordinates, np.array([_mean(coordinates[rows]) for rows in parts]))
        parts = [np.flatnonzero(nearest == label) for label in np.unique(nearest)]
    return [
        rows[np.argsort(_squared_deviations(coordinates[rows]).sum(axis=1), kind="stable")]
        for rows in parts
    ]


def _bisected(coordinates: Array, rows: Array, count: int) -> list[Array]:
    """Return up to `count` equal parts of `rows`. Each cut is across the widest coordinate."""
    if count == 1 or len(rows) == 1:
        return [rows]
    widest = _squared_deviations(coordinates[rows]).sum(axis=0).argmax()
    rows = rows[np.argsort(coordinates[rows, widest], kind="stable")]
    half = count // 2
    lower, upper = np.split(rows, [max(len(rows) * half // count, 1)])
    return _bisected(coordinates, lower, half) + _bisected(coordinates, upper, count - half)


def _nearest(coordinates: Array, means: Array) -> Array:
    """Return the number of the nearest of the `means` to each row. Batches bound the memory."""
    means = means.astype(float)  # Floats multiply faster, and are exact for numbers of this size.
    squares = (means**2).sum(axis=1)
    batches = (coordinates[k : k + _BATCH] for k in range(0, len(coordinates), _BATCH))
    return np.concatenate([(squares - 2 * rows @ means.T).argmin(axis=1) for rows in batches])


def _mean(coordinates: Array) -> Array:
    return coordinates.sum(axis=0) // len(coordinates)


def _squared_deviations(coordinates: Array) -> Array:
    return (coordinates - _mean(coordinates)) ** 2


def _millimetres(metres: Array) -> Array:
    """Round down, after adding an odd fraction so that no point of a regular grid is on a step."""
    return np.floor(metres * 1000 + 0.318).astype(np.int64)
