"""Where robots may meet, as patches that can be looked at ever more closely."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from shsvl_ros.core.arrays import Array

Distances = Callable[[complex], Array]
"""From where a robot is to the metres that it is from each of some points."""
Patches = Sequence[Any]

ROOM = 116
"""For the patches of all levels in one packet."""


class Level(NamedTuple):
    """Of up to `size` patches, the best `kept` are looked at next.

    For the last arrival, times are raised to `power`, so that their mean is nearly their largest.
    """

    size: int
    kept: int
    power: int


class Ground(ABC):
    """Every computer must cut it in the same way. A `survey` is the team's mean of `surveyed`."""

    signature: tuple[object, ...]
    survey_size = 0
    tie: float
    """The share by which each patch is taken to be slower than the one before."""

    @abstractmethod
    def levels(self, latest: bool) -> tuple[Level, ...]:
        """Return the plan of the search. The last level keeps one."""

    @abstractmethod
    def patches(self, level: int, size: int, best: Patches) -> Patches:
        """Return those of a level, given the `best` of the one before, if there is one."""

    @abstractmethod
    def metres(self, anchor: complex, survey: Array) -> Callable[[Patches], Array]:
        """Return what gives the metres from `anchor` to each of some patches."""

    @abstractmethod
    def place(self, patches: Patches, means: Array, best: int, survey: Array) -> complex:
        """Return the answer, from the last level."""

    def surveyed(self, anchor: complex, pace: float, survey: Array) -> Array:
        """Return what a robot adds to the survey, given the seconds that a metre costs it."""
        return np.zeros(0)

    def way(self, anchor: complex, place: complex) -> float:
        """Return the metres from `anchor` to an answer."""
        return abs(place - anchor)

    def name_of(self, place: complex) -> str | None:
        """Return what the user calls a place."""
        return None


class Listed(Ground):
    """A patch is some of the `points`, by number."""

    def __init__(self, points: Array, distances: Distances, signature: tuple[object, ...]) -> None:
        self.points, self.signature = points, signature
        self._distances = lru_cache(maxsize=64)(distances)  # simulated robots share one ground

    def metres(self, anchor: complex, survey: Array) -> Callable[[Patches], Array]:
        """Return what gives the mean of the metres from `anchor` to each patch's points."""
        return lambda patches: np.array([self._distances(anchor)[p].mean() for p in patches])

    def place(self, patches: Patches, means: Array, best: int, survey: Array) -> complex:
        """Return the best patch's one point."""
        return complex(self.points[patches[best][0]])

    def way(self, anchor: complex, place: complex) -> float:
        """Return the metres from `anchor` to an answer."""
        return float(self._distances(anchor)[np.abs(self.points - place).argmin()])


class Sites(Listed):
    """A few points. Of two that are as good, the first wins."""

    tie = 1e-7

    def __init__(
        self, sites: dict[str, complex], distances: Distances, signature: tuple[object, ...] = ()
    ) -> None:
        super().__init__(np.array([*sites.values()]), distances, (*sites.values(), *signature))
        self._names = {place: name for name, place in reversed(sites.items())}

    def levels(self, latest: bool) -> tuple[Level, ...]:
        """Return one level; or, for the last arrival, more that tell close sites apart."""
        count = len(self.points)
        few = min(count, (ROOM - count) // 4)
        closer = (Level(few, few, power) for power in (32, 128, 512))
        if latest:
            return Level(count, few, 8), *closer, Level(few, 1, 2048)
        return (Level(count, 1, 1),)

    def patches(self, level: int, size: int, best: Patches) -> Patches:
        """Return each site that is still in the running."""
        return best or [[k] for k in range(len(self.points))]

    def name_of(self, place: complex) -> str | None:
        """Return a site's name."""
        return self._names.get(place) or None


class Area(Listed):
    """Thousands of points, which are cut into patches of equal count."""

    tie = 1e-5
    _LEVELS = Level(40, 6, 8), Level(30, 5, 24), Level(25, 3, 64), Level(21, 1, 128)

    def levels(self, latest: bool) -> tuple[Level, ...]:
        """Return four. Keeping several patches finds a place whose own patch is poor on average."""
        return self._LEVELS

    def patches(self, level: int, size: int, best: Patches) -> Patches:
        """Return the pieces of the `best`; at the last level, the middle point of each."""
        wholes = best or [np.arange(len(self.points))]
        pieces = [piece for whole in wholes for piece in self._cut(whole, size // len(wholes))]
        return [self._middle(p) for p in pieces] if level == len(self._LEVELS) - 1 else pieces

    def _cut(self, patch: Array, count: int) -> list[Array]:
        if count == 1 or len(patch) == 1:
            return [patch]
        across, up = self._whole_numbers(patch)
        patch = patch[np.argsort(across if np.ptp(across) >= np.ptp(up) else up, kind="stable")]
        cut = max(len(patch) * (count // 2) // count, 1)
        return self._cut(patch[:cut], count // 2) + self._cut(patch[cut:], count - count // 2)

    def _middle(self, patch: Array) -> Array:
        off = sum((part - part.sum() // len(part)) ** 2 for part in self._whole_numbers(patch))
        return patch[[np.argmin(off)]]

    def _whole_numbers(self, patch: Array) -> tuple[Array, Array]:
        """Return coordinates in which no computer's rounding changes an order."""
        offsets = (self.points[patch] - self.points[0]) * 1000 + (0.318 + 0.318j)
        return np.floor(offsets.real).astype(np.int64), np.floor(offsets.imag).astype(np.int64)
