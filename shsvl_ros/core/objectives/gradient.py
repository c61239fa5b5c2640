"""The gradient of a robot's cost, checked because it may be a user's code."""

import numpy as np

from shsvl_ros.common.arrays import Array
from shsvl_ros.common.settings import MAX_COORDINATE
from shsvl_ros.core.objectives.base import Objective


class CheckedGradient:
    """The gradient of `cost`, which is an objective and its weight, and may be reassigned."""

    def __init__(self, cost: tuple[Objective, float]) -> None:
        self.cost = cost
        self._last: tuple[Array, Array] = np.zeros(1), np.zeros(1)

    def __call__(self, z: Array) -> Array:
        """Return the gradient at z. One of the wrong shape becomes NaN, which restarts a robot."""
        objective, weight = self.cost
        slope = np.asarray(objective.gradient(z), dtype=float)
        self._last = z, slope
        if slope.shape != z.shape:
            return np.full(z.shape, np.nan)
        return slope if weight == 1 else weight * slope

    def fault(self) -> str | None:
        """Return what was wrong with the last gradient, if anything."""
        z, slope = self._last
        if slope.shape != z.shape:
            return f"its gradient has the shape {slope.shape}, and not {z.shape}"
        if np.abs(z).max() < MAX_COORDINATE and not np.isfinite(slope).all():
            return "its gradient is not finite"
        return None
