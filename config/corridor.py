"""The objective of own_objective.yaml."""

import numpy as np

from shsvl_ros import Anchored


class Corridor(Anchored):
    """Moving along `heading` is cheap, and moving across it costs `sideways` times as much."""

    def __init__(self, anchor, heading, sideways):
        self.anchor, self.across = anchor, np.array([-np.sin(heading), np.cos(heading)])
        self.dimension, self.mu, self.lipschitz = 2, 1.0, sideways

    def value(self, x):
        """Return the cost of meeting at x."""
        return (x - self.anchor) @ self.gradient(x) / 2

    def gradient(self, x):
        """Return its gradient."""
        away = x - self.anchor
        return away + (self.lipschitz - 1) * (away @ self.across) * self.across
