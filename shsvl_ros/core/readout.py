"""The answer that a robot reads from its z, and whether it may be believed."""

import math

from shsvl_ros.core.arrays import Array
from shsvl_ros.core.encoding import Encoding
from shsvl_ros.core.progress import Progress

_LEAST = 1e-100
_TRUSTED = 0.5
"""The share of itself by which a divisor may yet move. One that is dying away has all to go."""


class Readout:
    """`estimate` starts at `guess`, and stands still while the answer is not `known`."""

    def __init__(self, encoding: Encoding, guess: Array) -> None:
        self.estimate, self.known = guess, True
        self._encoding = encoding
        self._divisor = self._moving = 0.0
        self.forget_progress()

    def forget_progress(self) -> None:
        """Judge afresh how far the estimate has to go, in `progress`, and z, in `inner`."""
        self.progress = Progress()
        self.inner = Progress() if self._encoding.signature else self.progress

    def take(self, z: Array, rho: float) -> None:
        """Read the z of a round that was run at the rate `rho`."""
        if (divisor := self._encoding.divisor(z)) is not None:
            change = abs(divisor - self._divisor) if math.isfinite(divisor + self._divisor) else 0.0
            self._divisor, self._moving = divisor, max(change, self._moving * rho**2)
            self.known = divisor > _LEAST and self._moving < _TRUSTED * (1 - rho) * divisor
        if self.inner is not self.progress:
            self.inner.count(z, rho)
        if self.known:
            self.estimate = self._encoding.answer(z)
            self.progress.count(self.estimate, rho)
