"""Bumpless transfer: changing the graph under a settled team, without moving its estimates.

At the optimum, the differences in y hold each robot against the pull of its own cost. Other links
need other differences, and Algorithm 2 can only make them by moving x. So a robot that hears of a
change rests for a while: it keeps x, and moves y alone (`Optimizer.rest`). That is plain consensus,
which is quick, and the algorithm then goes on from its fixed point on the new graph.

Nothing rests on its being done well. Any state is a start, and every rest ends.
"""

from shsvl_ros.core.optimizer import Optimizer
from shsvl_ros.core.team import Team

_SETTLED = 0.03
"""A rest is worth its time if the way still to go is under this share of the differences in y."""
_DECADES = 10.0
"""Powers of e by which a rest should shrink what is out of place."""
# In rounds.
_SHORTEST, _LONGEST, _IN_A_ROW = 30, 250, 600
_SAMPLE = 8


class Transfer:
    """Says when a robot rests."""

    def __init__(self, optimizer: Optimizer) -> None:
        self._optimizer, self._left, self._rested = optimizer, 0, 0
        self._x, self._pace, self._rounds = optimizer.x, float("inf"), 0

    def stir(self, team: Team, rho: float | None) -> None:
        """Hear that some link has changed, or is about to."""
        remaining = self._pace / (1 - (rho or 0.99))
        if self._left or remaining < _SETTLED * self._optimizer.tension:
            rounds = _DECADES / (1 - min(team.sigma, 0.999))
            self._left = max(self._left, int(min(_SHORTEST + rounds, _LONGEST)))

    def cancel(self) -> None:
        """Hear that the optimum has moved."""
        self._left, self._pace, self._rounds = 0, float("inf"), 0

    def rests(self) -> bool:
        """Count a round, and return whether to rest in it."""
        if self._left:
            self._left, self._rested = self._left - 1, self._rested + 1
            if self._rested > _IN_A_ROW:
                self.cancel()
            return True
        self._rounds, self._rested = self._rounds + 1, max(self._rested - 2, 0)
        if self._rounds % _SAMPLE == 0:
            x, before = self._optimizer.x, self._x
            step = float((x - before).dot(x - before)) ** 0.5 / _SAMPLE
            # An estimate that swings is still for a moment at each turn.
            self._pace = step if self._rounds <= 2 * _SAMPLE else max(step, self._pace / 2)
            self._x, self._pace = x, float("inf") if self._rounds == _SAMPLE else self._pace
        return False
