"""How far an estimate has yet to go, judged from how it moves. This is a guess, and no bound."""

import math

from shsvl_ros.common.arrays import Array

_SAMPLE, _WATCHED = 8, 40
"""Rounds."""
# In multiples of the rounds in which the error falls by a factor of e.
_WARM_UP = 0.3
"""In a long chain, an estimate stands still until the far end's pull has reached it."""
_MEMORY = 0.3
"""One that swings stands still for a moment at each turn."""


class Progress:
    """`remaining` is infinite until it is known."""

    def __init__(self) -> None:
        self.remaining = math.inf
        self._x: Array | None = None
        self._rounds, self._left, self._peak = 0, 0.0, 0.0

    @property
    def surely_remaining(self) -> float:
        """The same, once it has been watched for so long that a lull cannot pass for the end."""
        return self.remaining if self._rounds >= _WATCHED else math.inf

    @property
    def at_worst(self) -> float:
        """The same, if its largest step has faded no faster than the rate. No lull hides that."""
        return max(self.remaining, self._peak)

    def count(self, x: Array, rho: float) -> None:
        """Take the estimate of a round that was run at the rate `rho`."""
        self._rounds += 1
        if self._rounds % _SAMPLE:
            return
        before, self._x, slow = self._x, x, 1 / (1 - rho)
        if before is not None:
            faded = self._left * math.exp(-_SAMPLE / (_MEMORY * slow))
            self._left = max(math.dist(x, before) / _SAMPLE * slow, faded)
            self._peak = max(self._left, self._peak * rho**_SAMPLE)
            warm = self._rounds >= _WARM_UP * slow or self.remaining < math.inf
            self.remaining = self._left if warm else math.inf
