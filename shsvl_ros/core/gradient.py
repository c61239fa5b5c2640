"""The gradient of a robot's cost, which may be a user's code, and so is watched."""

import numpy as np

from shsvl_ros.core.arrays import Array
from shsvl_ros.core.readout import Readout
from shsvl_ros.core.settings import FARTHEST


class Gradient:
    """That of whatever cost `readout` has now. One of the wrong shape counts as not a number."""

    def __init__(self, readout: Readout) -> None:
        self._readout = readout
        self._last: tuple[Array, Array] = np.zeros(1), np.zeros(1)

    def __call__(self, z: Array) -> Array:
        """Return the gradient at z."""
        objective, weight = self._readout.cost
        slope = np.asarray(objective.gradient(z), dtype=float)
        self._last = z, slope
        return weight * slope if slope.shape == z.shape else np.full(z.shape, np.nan)

    def fault(self) -> str | None:
        """Return what was wrong with the last one, if anything."""
        z, slope = self._last
        if slope.shape != z.shape:
            return f"its gradient has the shape {slope.shape}, and not {z.shape}"
        if np.abs(z).max() < FARTHEST and not np.isfinite(slope).all():
            return "its gradient is not finite"
        return None
