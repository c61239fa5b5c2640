"""The convergence monitor: how far an iteration still is from its fixed point.

An iteration that contracts at the rate ρ, and has just taken a step Δ, is within |Δ| / (1 - ρ) of
its fixed point. That is the a-posteriori bound of Banach's theorem. SH-SVL oscillates, though, and
its steps are short at each turning point. So the monitor keeps the bound's peak, and lets that
fall no faster than ρ:

    error <- max(|Δ| / (1 - ρ), ρ · error)

The result is an estimate and no proof, because ρ is a mean-square rate and may itself be a guess.
"""

import math

import numpy as np

from shsvl_ros.common.arrays import Array
from shsvl_ros.core.shsvl.constants import SAMPLE_PERIOD, WARM_UP


class ConvergenceMonitor:
    """Watches a vector, and takes a step Δ as its mean over `period` rounds.

    With a `memory` below 1, the peak falls faster, by ρ to the power 1 / `memory` in each round.
    That error is likelier, because ρ is for the worst costs, but a long lull can deceive it.
    """

    def __init__(self, period: int = SAMPLE_PERIOD, memory: float = 1.0) -> None:
        self.errors: Array = np.zeros(1)
        """The estimated error of each component, as of the last sample."""
        self.age = 0.0
        """The time for which it has watched, in time constants of 1 / (1 - ρ) rounds."""
        self.rounds = 0
        """The same time, in rounds."""
        self._period, self._fade = period, period / memory
        self._sample = self._latest = self.errors

    def observe(self, value: Array, rho: float) -> None:
        """Take the value after a round that was run at the rate `rho`."""
        self._latest, self.rounds, self.age = value, self.rounds + 1, self.age + 1 - rho
        if self.rounds % self._period == 0:
            if self.rounds > self._period:
                bound = np.abs(value - self._sample) / (self._period * (1 - rho))
                self.errors = np.maximum(bound, self.errors * rho**self._fade)
            self._sample = value

    @property
    def error(self) -> float:
        """The estimated distance to the fixed point; infinite until that can be judged."""
        if self.age < WARM_UP or self.rounds < 2 * self._period:
            return math.inf
        moved = math.dist(self._latest.tolist(), self._sample.tolist())
        return max(math.hypot(*self.errors.tolist()), moved)

    def has_settled(self, tolerance: float) -> bool:
        """Return whether the value seems to be within `tolerance` of its fixed point."""
        return self.error < tolerance
