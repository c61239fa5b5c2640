"""A robot's own cost in a search for the quickest place."""

import math

import numpy as np
from numpy.typing import ArrayLike

from shsvl_ros.common.arrays import Array
from shsvl_ros.core.objectives import Anchored


class TravelTime(Anchored):
    """The seconds from `anchor` to x at `speed`, in a straight line.

    The search space adds any walls. The curvature bounds are those of the reformulated cost.
    """

    dimension, mu, lipschitz = 2, 1.0, 1.0

    def __init__(self, anchor: ArrayLike, speed: float) -> None:
        self.anchor, self.speed = np.array(anchor, dtype=float), speed

    def value(self, x: Array) -> float:
        """Return the seconds to x."""
        return math.dist(x, self.anchor) / self.speed

    def gradient(self, x: Array) -> Array:
        """Return the gradient at x, or zero at the anchor."""
        return (x - self.anchor) / (self.speed * (math.dist(x, self.anchor) or 1.0))
