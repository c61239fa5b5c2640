"""Where robots may meet, as regions that can be refined level by level."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from shsvl_ros.common.arrays import Array
from shsvl_ros.core.reformulations.travel.constants import MAX_REGIONS, SITE_POWERS, TIE_BREAK

Distances = Callable[[complex], Array]
"""From where a robot is to the metres that it is from each of some points."""
Regions = Sequence[Any]


class Level(NamedTuple):
    """Of up to `size` regions, the best `kept` are refined at the next level.

    For the last arrival, times are raised to `power`, so that their mean is nearly their largest.
    """

    size: int
    kept: int
    power: int


class SearchSpace(ABC):
    """A floor that every computer cuts into the same regions.

    A `survey` is the team's mean of `surveyed`, from which a floor with no edge learns its extent.
    """

    signature: tuple[object, ...]
    sites: Mapping[str, complex] = MappingProxyType({})
    """The places that the user has named."""
    survey_size = 0
    tie_break: float
    """The share by which each region is taken to be slower than the one before."""

    @abstractmethod
    def levels(self, latest: bool) -> tuple[Level, ...]:
        """Return the plan of the search. The last level keeps one."""

    @abstractmethod
    def regions(self, level: int, size: int, best: Regions) -> Regions:
        """Return the regions of a level, given the `best` ones of the level before."""

    @abstractmethod
    def metres(self, anchor: complex, survey: Array) -> Callable[[Regions], Array]:
        """Return what gives the metres from `anchor` to each of some regions."""

    @abstractmethod
    def place(self, regions: Regions, means: Array, best: int, survey: Array) -> complex:
        """Return the answer, from the last level."""

    @abstractmethod
    def points_of(self, level: int, regions: Regions, survey: Array) -> tuple[complex, ...]:
        """Return points that stand for `regions`, beginning with the middle of the first region."""

    def surveyed(self, anchor: complex, pace: float, survey: Array) -> Array:
        """Return what a robot adds to the survey, given the seconds that a metre costs it."""
        return np.zeros(0)

    def way(self, anchor: complex, place: complex) -> float:
        """Return the metres from `anchor` to an answer."""
        return abs(place - anchor)


class Listed(SearchSpace):
    """A finite set of `points`. A region lists their numbers, and the first stands for it."""

    def __init__(self, points: Array, distances: Distances, signature: tuple[object, ...]) -> None:
        self.points, self.signature = points, signature
        self._distances = lru_cache(maxsize=64)(distances)  # Simulated robots share one space.

    def metres(self, anchor: complex, survey: Array) -> Callable[[Regions], Array]:
        """Return what gives the metres from `anchor` to each region's first point."""
        return lambda regions: self._distances(anchor)[[region[0] for region in regions]]

    def place(self, regions: Regions, means: Array, best: int, survey: Array) -> complex:
        """Return the best region's first point."""
        return complex(self.points[regions[best][0]])

    def points_of(self, level: int, regions: Regions, survey: Array) -> tuple[complex, ...]:
        """Return each region's first point."""
        return tuple(complex(self.points[region[0]]) for region in regions)

    def way(self, anchor: complex, place: complex) -> float:
        """Return the metres from `anchor` to an answer."""
        return float(self._distances(anchor)[np.abs(self.points - place).argmin()])


class Sites(Listed):
    """A few named sites. Of two that are equally good, the first wins."""

    tie_break = TIE_BREAK

    def __init__(
        self, sites: dict[str, complex], distances: Distances, signature: tuple[object, ...] = ()
    ) -> None:
        super().__init__(np.array([*sites.values()]), distances, (*sites.values(), *signature))
        self.sites = sites

    def levels(self, latest: bool) -> tuple[Level, ...]:
        """Return one level; or, for the last arrival, more that tell close sites apart."""
        count = len(self.points)
        if not latest:
            return (Level(count, 1, 1),)
        first, *middle, last = SITE_POWERS
        few = min(count, (MAX_REGIONS - count) // (len(SITE_POWERS) - 1))
        closer = (Level(few, few, power) for power in middle)
        return Level(count, few, first), *closer, Level(few, 1, last)

    def regions(self, level: int, size: int, best: Regions) -> Regions:
        """Return each site that is still in the running."""
        return best or [[k] for k in range(len(self.points))]
