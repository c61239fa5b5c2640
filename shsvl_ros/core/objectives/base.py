"""What the algorithm needs to know of a robot's cost."""

from __future__ import annotations

import copy
from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from shsvl_ros.core.arrays import Array


class Objective(ABC):
    """One robot's cost f_i, whose curvature lies between `mu` > 0 and `lipschitz` (the paper's L)."""

    dimension: int
    mu: float
    lipschitz: float

    @abstractmethod
    def value(self, x: Array) -> float:
        """Return f_i(x)."""

    @abstractmethod
    def gradient(self, x: Array) -> Array:
        """Return the gradient of f_i at x."""

    def guess(self) -> Array:
        """Return the robot's first estimate. Any will do; a near one saves rounds."""
        return np.zeros(self.dimension)


class Anchored(Objective):
    """A cost that depends on a point, its `anchor`, which may move while the swarm runs."""

    anchor: Array

    def guess(self) -> Array:
        """Return the anchor."""
        return self.anchor.copy()

    def moved(self, anchor: ArrayLike) -> Anchored:
        """Return the same cost about another anchor."""
        other = copy.copy(self)
        other.anchor = np.array(anchor, dtype=float)
        return other
