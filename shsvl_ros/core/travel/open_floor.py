"""A floor with no walls and no edge, which the robots first survey to know where to look."""

import cmath
from collections.abc import Callable

import numpy as np

from shsvl_ros.core.arrays import Array
from shsvl_ros.core.travel.ground import Ground, Level, Patches
from shsvl_ros.core.zone import Zone

_SQUARE = np.array(sorted((complex(a, b) for a in range(-2, 3) for b in range(-2, 3)), key=abs))
_TERMS = np.array([[1, p.real, p.imag, p.real**2, p.real * p.imag, p.imag**2] for p in _SQUARE])
_FIT = np.linalg.pinv(_TERMS)
_FIRST_STEP, _ZOOM = cmath.rect(0.55, 0.4), 3
"""In the swarm's spread, and askew so that a swarm's own symmetry makes few ties."""
_FAR = 1e4
"""Metres: the unit of the spread's fourth power."""


class OpenFloor(Ground):
    """A patch is a point about the swarm's middle, in units of its spread.

    Each level is a square of them round the best so far. The survey has the sums of a weighted
    mean, and of the spread.
    """

    survey_size, tie = 4, 1e-7

    def __init__(self, zone: Zone | None) -> None:
        self._zone, self.signature = zone, ("open", zone and zone.signature)

    def levels(self, latest: bool) -> tuple[Level, ...]:
        """Return four."""
        return tuple(Level(len(_SQUARE), 1, power) for power in (16, 48, 128, 256))

    def patches(self, level: int, size: int, best: Patches) -> Patches:
        """Return the square."""
        return (best[0] if best else 0j) + _SQUARE * _FIRST_STEP / _ZOOM**level

    def surveyed(self, anchor: complex, pace: float, survey: Array) -> Array:
        """Return the robot's terms of those sums."""
        apart = min(abs(anchor - _frame(survey)[0]) / _FAR, 10.0) if survey[0] > 0 else 0.0
        return pace * np.array([1, anchor.real, anchor.imag, apart**4])

    def metres(self, anchor: complex, survey: Array) -> Callable[[Patches], Array]:
        """Return what gives the straight distances."""
        return lambda patches: np.abs(self._in_world(np.asarray(patches), survey) - anchor)

    def place(self, patches: Patches, means: Array, best: int, survey: Array) -> complex:
        """Return the bottom of the bowl that fits the last square, if one does; else the best."""
        point = patches[best]
        if means.min() > 0:
            heights = np.log(means)
            _, x, y, xx, xy, yy = fit = _FIT @ heights
            misfit = np.abs(_TERMS @ fit - heights).max()
            bowl = 4 * xx * yy - xy**2
            if xx > 0 and bowl > 0.02 * (xx + yy) ** 2 and misfit < 0.03 * np.ptp(heights):
                bottom = complex(xy * y - 2 * yy * x, xy * x - 2 * xx * y) / bowl
                if abs(bottom - _SQUARE[best]) < 1.5:
                    point = patches[0] + bottom * (patches[1] - patches[0]) / _SQUARE[1]
        return complex(self._in_world(np.array(point), survey))

    def _in_world(self, points: Array, survey: Array) -> Array:
        middle, spread = _frame(survey)
        return (
            self._zone.nearest(middle + spread * points) if self._zone else middle + spread * points
        )


def _frame(survey: Array) -> tuple[complex, float]:
    total, x, y, fourth = survey.tolist()
    if not total > 1e-100:
        return 0j, 1.0
    return complex(x, y) / total, max(_FAR * max(fourth / total, 0.0) ** 0.25, 0.01)
