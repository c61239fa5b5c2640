"""How long a round lasts.

Late is not lost: a packet that is always several rounds old makes the algorithm diverge. So a robot
whose packets come late waits, in two ways. It lengthens the next round, which shifts its phase and
is all that a clean network ever needs. And it stretches every round a little, which adds up under
real latency and wears off without it. Loss plays no part, since a lost packet is never seen late.

Robots also drift towards their neighbours' round length. One that ran much faster than they would
get ahead, make them skip, and look to them like latency.
"""

from collections.abc import Sequence

_WAIT = 0.25
"""Share of a round to wait for each round of lateness."""
_MOST_LATENESS = 8
_STRETCH = 1.06
_RELAX = 0.98
_HURRY = 0.5
_FOLLOW = 0.3
"""Share of the gap to the neighbours' round length that is closed each round."""
_LONGEST = 10.0
"""Seconds."""


class Pace:
    """One robot's round length."""

    def __init__(self, rate: float) -> None:
        self._shortest = 1 / rate
        self.period = self._shortest
        """The stretched length of a round, in seconds."""

    def next(self, late: int, lead: int, periods: Sequence[float]) -> float:
        """Return the seconds that the next round lasts.

        In the round just ended, a packet came `late` rounds late, and a neighbour was `lead`
        rounds ahead. A lead of one is only a difference of phase. `periods` are the neighbours'.
        """
        period = self.period * (_STRETCH if late else _RELAX)
        if periods:
            period += _FOLLOW * (min(sum(periods) / len(periods), 2 * period) - self.period)
        self.period = max(min(period, _LONGEST), self._shortest)
        if late:
            return self.period * (1 + _WAIT * min(late, _MOST_LATENESS))
        return self.period * _HURRY if lead > 1 else self.period
