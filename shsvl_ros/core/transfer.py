"""Bumpless transfer: changing the graph under a settled team, without moving its estimates.

At the optimum, the differences in y hold each robot against the pull of its own cost. Other links
need other differences, and Algorithm 2 can only make them by moving x. So a robot that hears of a
change rests for a while: it keeps x, and moves y alone (`Optimizer.rest`). That is plain consensus,
which is quick, and the algorithm then goes on from its fixed point on the new graph.

Nothing rests on its being done well. Any state is a start, and every rest ends.
"""

import math
from collections.abc import Callable

_SETTLED = 0.03
"""A rest is worth its time if the way still to go is under this share of the differences in y."""
_E_FOLDS = 10.0
"""Powers of e by which a rest should shrink what is out of place."""
# In rounds.
_SHORTEST, _LONGEST = 30, 250
_IN_A_ROW, _RECOVERY = 1200, 6
"""However links flap, a robot that has rested this long then works for a sixth of that."""


class Transfer:
    """Says when a robot rests."""

    def __init__(self) -> None:
        self._left = self._rested = 0
        self._weary = False

    @property
    def resting(self) -> bool:
        """Whether the estimate is being held still."""
        return self._left > 0

    def stir(self, sigma: float, remaining: float, tension: Callable[[], float]) -> None:
        """Hear that some link has changed, or is about to, in a team of this σ."""
        if self._left or (remaining < math.inf and remaining < _SETTLED * tension()):
            rounds = _E_FOLDS / (1 - min(sigma, 0.999))
            self._left = max(self._left, int(min(_SHORTEST + rounds, _LONGEST)))

    def wake(self) -> None:
        """End any rest, because the optimum has moved."""
        self._left = 0

    def rests(self) -> bool:
        """Count a round, and return whether to rest in it."""
        resting = self._left > 0 and not self._weary
        self._left = self._left - 1 if resting else 0
        self._rested = self._rested + 1 if resting else max(self._rested - _RECOVERY, 0)
        self._weary = self._rested >= (1 if self._weary else _IN_A_ROW)
        return resting
