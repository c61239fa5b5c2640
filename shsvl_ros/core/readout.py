"""The answer that a robot reads from its z, and whether it may be believed."""

from __future__ import annotations

from typing import TYPE_CHECKING

from shsvl_ros.core.arrays import Array
from shsvl_ros.core.objectives import Objective
from shsvl_ros.core.progress import Progress

if TYPE_CHECKING:
    from shsvl_ros.core.encoding import Encoding

_LEAST, _MOST = 1e-100, 1e12
_STEADY, _FOLLOW = 2.0, 0.2
"""In the rounds in which an error falls by a factor of e. A divisor is trusted when it has stayed
for so many near a lagging copy of itself, and near its peak, which fades at half that rate. One
that is dying away may pause, but does not do both."""
_CALM = 0.05
"""When trust is lost, the answer goes back to the last whose divisor was so near that copy."""


class Readout:
    """`estimate` starts at the robot's guess, and stands still while the answer is not `known`."""

    excuse = "its team's weights are all 0, or their mean has yet to settle"
    """Why it may not be."""

    def __init__(self, encoding: Encoding, objective: Objective, weight: float) -> None:
        self.estimate = self._calm = objective.guess().astype(float)
        self._encoding, self.known = encoding, True
        self.revise(objective, weight)
        self._lagging = self._steady = self._peak = 0.0
        self.forget_progress()

    def revise(self, objective: Objective, weight: float) -> None:
        """Take the robot's own cost, and set `cost` to that of z and its weight."""
        self.cost = self._encoding.recast(objective, weight)

    def forget_progress(self) -> None:
        """Judge afresh how far the estimate has to go, in `progress`, and z, in `inner`."""
        self.progress = Progress()
        self.inner = Progress() if self._encoding.signature else self.progress

    def take(self, z: Array, rho: float) -> None:
        """Read the z of a round that was run at the rate `rho`."""
        if (divisor := self._encoding.divisor(z)) is not None:
            self._peak = max(self._peak * (1 + rho) / 2, min(_MOST, abs(divisor)))
            if _LEAST < max(self._lagging, self._peak) / 2 < divisor < self._lagging * 2:
                self._lagging += _FOLLOW * (1 - rho) * (divisor - self._lagging)
                self._steady += 1 - rho
            else:
                self._lagging, self._steady = divisor, 0.0
            self.known = self._steady >= _STEADY
        if self.inner is not self.progress:
            self.inner.count(z, rho)
        if not self.known:
            self.estimate = self._calm
            return
        self.estimate = self._encoding.answer(z)
        self.progress.count(self.estimate, rho)
        if divisor is None or abs(divisor - self._lagging) < _CALM * divisor:
            self._calm = self.estimate
