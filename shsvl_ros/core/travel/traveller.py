"""What a robot knows of its own journey."""

import math

import numpy as np
from numpy.typing import ArrayLike

from shsvl_ros.core.arrays import Array
from shsvl_ros.core.objectives import Anchored


class Traveller(Anchored):
    """The seconds from `anchor` to x at `speed`, in a straight line. A `Ground` knows the walls.

    The bounds are those of the cost that robots really run: a squared distance from their times.
    """

    dimension, mu, lipschitz = 2, 1.0, 1.0

    def __init__(self, anchor: ArrayLike, speed: float) -> None:
        self.anchor, self.speed = np.array(anchor, dtype=float), speed

    def value(self, x: Array) -> float:
        """Return those seconds."""
        return math.dist(x, self.anchor) / self.speed

    def gradient(self, x: Array) -> Array:
        """Return their gradient, or zero at the anchor."""
        return (x - self.anchor) / (self.speed * (math.dist(x, self.anchor) or 1.0))
