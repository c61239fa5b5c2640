"""How long a round lasts.

Packets that are always several rounds old make the algorithm diverge. So a robot whose packets come
late waits, in two ways. It lengthens the next round, which shifts its phase and is all that a clean
network needs. It also stretches every round a little, which adds up under real latency and wears
off without it. Loss plays no part, because a lost packet is never seen to be late.

A robot also follows its neighbours' round length. If it ran much faster than they do, it would get
ahead, make them skip rounds, and look to them like latency.
"""

from collections.abc import Sequence

from shsvl_ros.core.links.constants import (
    FOLLOW,
    HURRY,
    MAX_FOLLOW,
    MAX_ROUND_LENGTH,
    MAX_SHIFTS,
    PHASE_SHIFT,
    RELAX,
    STRETCH,
)


class RoundTimer:
    """The round length of a robot that runs at most `rate` rounds a second."""

    def __init__(self, rate: float) -> None:
        self._shortest = 1 / rate
        self.period = self._shortest
        """The stretched length of a round, in seconds."""

    def next(self, late: int, lead: int, periods: Sequence[float]) -> float:
        """Return the seconds that the next round lasts.

        In the round that has just ended, a packet came `late` rounds late, and a neighbour was
        `lead` rounds ahead. A lead of one is only a difference of phase. `periods` are the
        neighbours' round lengths.
        """
        period = self.period * (STRETCH if late else RELAX)
        if periods:
            period += FOLLOW * (min(sum(periods) / len(periods), MAX_FOLLOW * period) - self.period)
        self.period = max(min(period, MAX_ROUND_LENGTH), self._shortest)
        if late:
            return self.period * (1 + PHASE_SHIFT * min(late, MAX_SHIFTS))
        return self.period * HURRY if lead > 1 else self.period
