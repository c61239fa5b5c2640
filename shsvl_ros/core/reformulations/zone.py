"""A polygon that must hold the meeting point."""

import math
from collections.abc import Sequence

import numpy as np

from shsvl_ros.common.arrays import Array

TIE_BREAK = 7.31e-7 + 4.13e-7j
"""Metres by which a point is shifted before its nearest place is sought. Two places are often
exactly as near, and each robot's rounding would otherwise choose between them."""
_MAX_OUTLINE = 100_000
"""The most points on an outline, which bounds the memory for a huge zone."""


class Zone:
    """A polygon, which need not be convex. Calling it projects a point onto it.

    >>> Zone([0, 4, 4 + 3j])(6 + 1j)
    (4+1j)
    """

    def __init__(self, corners: Sequence[complex]) -> None:
        self.signature = tuple(map(complex, corners))
        self.corners = np.array(self.signature)
        self._sides = np.roll(self.corners, -1) - self.corners

    @property
    def area(self) -> float:
        """The area, in square metres."""
        return abs(float(((self.corners - self.corners[0]).conj() * self._sides).imag.sum())) / 2

    @property
    def crosses_itself(self) -> bool:
        """Whether any two sides cross."""
        starts = self.corners[None] - self.corners[:, None]
        first, second = (
            (self._sides.conj()[:, None] * p).imag for p in (starts, np.roll(starts, -1, 1))
        )
        straddles = first * second < -1e-18
        return bool((straddles & straddles.T).any())

    def holds(self, points: Array) -> Array:
        """Return whether each point is inside."""
        inside = np.zeros(np.shape(points), dtype=bool)
        for corner, end in zip(self.signature, np.roll(self.corners, -1).tolist(), strict=True):
            spans = (corner.imag > points.imag) != (end.imag > points.imag)
            left = ((end - corner).conjugate() * (points - corner)).imag > 0
            inside ^= spans & (left == (end.imag > corner.imag))
        return inside

    def outline(self, step: float) -> Array:
        """Return points along the sides, about `step` apart."""
        step = max(step, float(np.abs(self._sides).sum()) / _MAX_OUTLINE)
        shares = (np.linspace(0, 1, math.ceil(abs(side) / step), False) for side in self._sides)
        sides = zip(self.corners, self._sides, shares, strict=True)
        return np.concatenate([corner + side * share for corner, side, share in sides])

    def nearest(self, points: Array) -> Array:
        """Return each point that is inside, and for the others the nearest point on a side."""
        each = points[..., None]
        feet = (
            self.corners + np.clip(((each - self.corners) / self._sides).real, 0, 1) * self._sides
        )
        best = np.abs(feet - each - TIE_BREAK).argmin(axis=-1)[..., None]
        return np.where(self.holds(points), points, np.take_along_axis(feet, best, -1)[..., 0])

    def best(self, centre: complex, hessian: Array) -> complex:
        """Return the point of the zone with the least (x - centre)' hessian (x - centre)."""
        curvatures, axes = np.linalg.eigh(hessian + hessian.T)
        stretch = axes * np.sqrt(curvatures / curvatures[-1])
        offsets = self.corners - centre
        corners = np.column_stack([offsets.real, offsets.imag]) @ stretch @ [1, 1j]
        lowest = Zone(corners)(0j)
        return centre + complex(*np.linalg.solve(stretch.T, [lowest.real, lowest.imag]))

    def __call__(self, point: complex) -> complex:
        """Return the point of the zone that is nearest to `point`."""
        return complex(self.nearest(np.array(point)))
