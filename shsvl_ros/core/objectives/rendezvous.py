"""The weighted rendezvous."""

import numpy as np
from numpy.typing import ArrayLike

from shsvl_ros.core.arrays import Array
from shsvl_ros.core.objectives.base import Anchored


class Rendezvous(Anchored):
    """f(x) = weight / 2 * |x - anchor|²: the swarm meets at the weighted mean of its anchors."""

    def __init__(self, anchor: ArrayLike, weight: float = 1.0) -> None:
        self.anchor = np.array(anchor, dtype=float)
        self.weight = self.mu = self.lipschitz = float(weight)
        self.dimension = len(self.anchor)

    def value(self, x: Array) -> float:
        """Return f(x)."""
        return self.weight / 2 * float(np.sum((x - self.anchor) ** 2))

    def gradient(self, x: Array) -> Array:
        """Return the gradient at x."""
        return self.weight * (x - self.anchor)
