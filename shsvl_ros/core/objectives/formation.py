"""A place in a formation."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from shsvl_ros.common.arrays import Array
from shsvl_ros.core.objectives.base import Anchored
from shsvl_ros.errors import InputError


class Formation(Anchored):
    """f(x) = cost(x + offset): what it costs to stand at `offset` from the formation's origin x.

    The anchor is that of `cost`, and so stays the robot's own position.
    """

    def __init__(self, cost: Anchored, offset: ArrayLike) -> None:
        self.cost = cost
        self.offset = np.array(offset, dtype=float)
        if self.offset.shape != (cost.dimension,):
            raise InputError(f"the offset needs {cost.dimension} numbers, as the anchor has")
        self.anchor, self.dimension = cost.anchor, cost.dimension
        self.mu, self.lipschitz = cost.mu, cost.lipschitz

    def value(self, x: Array) -> float:
        """Return f(x)."""
        return self.cost.value(x + self.offset)

    def gradient(self, x: Array) -> Array:
        """Return the gradient at x."""
        return self.cost.gradient(x + self.offset)

    def hessian(self, x: Array) -> Array:
        """Return the Hessian at x."""
        return self.cost.hessian(x + self.offset)

    def guess(self) -> Array:
        """Return the origin that would leave this robot where it is."""
        return self.cost.guess() - self.offset

    def moved(self, anchor: ArrayLike) -> Formation:
        """Return the same place in the formation, for a robot now at `anchor`."""
        return Formation(self.cost.moved(anchor), self.offset)
