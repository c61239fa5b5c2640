"""The loss on one link over time, from `network.links`."""

from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple


class LossTrace(NamedTuple):
    """A step function of time: from `times[k]` on, the link loses the share `losses[k]`."""

    times: Sequence[float]
    losses: Sequence[float]

    def at(self, now: float, before: float) -> float:
        """Return the loss at `now`, which is `before` until the trace begins.

        >>> [LossTrace([1, 5], [0.9, 0.0]).at(now, 0.3) for now in (0, 1, 7)]
        [0.3, 0.9, 0.0]
        """
        row = bisect_right(self.times, now)
        return self.losses[row - 1] if row else before
