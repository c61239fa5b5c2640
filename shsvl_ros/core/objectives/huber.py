"""A meeting point that a far robot cannot drag far."""

import math

import numpy as np
from numpy.typing import ArrayLike

from shsvl_ros.common.arrays import Array
from shsvl_ros.core.objectives.base import Anchored
from shsvl_ros.errors import InputError


class Huber(Anchored):
    """f(x) = (1 - floor) scale² (√(1 + r² / scale²) - 1) + floor r² / 2, with r = |x - anchor|.

    The first term is the smooth Huber loss, whose pull levels off beyond `scale`. The second keeps
    the curvature above `floor`, as the certificates need, so κ = 1 / floor.
    """

    lipschitz = 1.0

    def __init__(self, anchor: ArrayLike, scale: float = 1.0, floor: float = 0.05) -> None:
        if not (scale > 0 and 0 < floor <= 1):
            raise InputError(f"Huber needs scale > 0 and 0 < floor <= 1, not {scale} and {floor}")
        self.anchor = np.array(anchor, dtype=float)
        self.dimension = len(self.anchor)
        self.scale = float(scale)
        self.mu = float(floor)

    def value(self, x: Array) -> float:
        """Return f(x)."""
        away = x - self.anchor
        return float(away @ away) * (self.mu / 2 + (1 - self.mu) / (1 + self._stretch(away)))

    def gradient(self, x: Array) -> Array:
        """Return the gradient at x."""
        away = x - self.anchor
        return (self.mu + (1 - self.mu) / self._stretch(away)) * away

    def _stretch(self, away: Array) -> float:
        return math.sqrt(1 + away @ away / self.scale**2)
