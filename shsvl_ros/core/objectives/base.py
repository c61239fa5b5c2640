"""What the algorithm needs to know of a robot's cost."""

from __future__ import annotations

import copy
from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from shsvl_ros.common.arrays import Array


class Objective(ABC):
    """One robot's cost f_i, with curvature between `mu` > 0 and `lipschitz` (the paper's L)."""

    dimension: int
    mu: float
    lipschitz: float

    @abstractmethod
    def value(self, x: Array) -> float:
        """Return f_i(x)."""

    @abstractmethod
    def gradient(self, x: Array) -> Array:
        """Return the gradient of f_i at x."""

    def hessian(self, x: Array) -> Array:
        """Return the Hessian at x, by differences. Robots never need it; central solvers do."""
        step = 1e-6 + 1e-10 * float(np.abs(x).max())
        rows = [self.gradient(x + d) - self.gradient(x - d) for d in step * np.eye(len(x))]
        return np.array(rows) / (2 * step)

    def guess(self) -> Array:
        """Return the robot's first estimate. Any will do; a near one saves rounds."""
        return np.zeros(self.dimension)


class Anchored(Objective):
    """A cost that depends on a point, its `anchor`, which may move while the swarm runs."""

    anchor: Array

    def guess(self) -> Array:
        """Return the anchor."""
        return np.array(self.anchor, dtype=float)

    def moved(self, anchor: ArrayLike) -> Anchored:
        """Return the same cost about another anchor."""
        other = copy.copy(self)
        other.anchor = np.array(anchor, dtype=float)
        return other
