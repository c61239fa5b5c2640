"""How much of what one sender says arrives."""

import math
from collections.abc import Iterable

_SURE = 2.0
"""Standard deviations."""


class Reception:
    """Counts over the sender's last `memory` messages or so, lost ones included."""

    def __init__(self, memory: int) -> None:
        self._keep = 1 - 1 / memory
        self._came = self._missed = self._gaps = 0.0

    def add(self, missed: int) -> None:
        """Count a message that came after `missed` that did not."""
        keep = self._keep
        if missed:
            faded = keep**missed
            self._came *= faded
            self._missed = self._missed * faded + (1 - faded) / (1 - keep)
            self._gaps = self._gaps * faded + 1
        self._came, self._missed, self._gaps = (
            self._came * keep + 1,
            self._missed * keep,
            self._gaps * keep,
        )

    def add_straggler(self) -> None:
        """Count a message that was overtaken on the way, and so was not lost after all."""
        self._came, self._missed = self._came + 1, max(self._missed - 1, 0.0)

    @property
    def loss(self) -> float:
        """The share that never came."""
        return self._missed / (self._missed + self._came) if self._came else 0.0

    @property
    def loss_after_loss(self) -> float:
        """The chance that a lost message is followed by another."""
        return max(1 - self._gaps / self._missed, 0.0) if self._missed > 1 else 0.0

    @property
    def delivery(self) -> tuple[float, float, float]:
        """The least, the likeliest and the most that the share which arrives can well be.

        These are Wilson's bounds. A burst counts as one piece of evidence, however long it is.
        """
        return self._bounds(_SURE)

    @property
    def count(self) -> float:
        """How many are counted."""
        return self._came + self._missed

    def least_loss(self, deviations: float) -> float:
        """Return the loss below which the truth would be so many standard deviations away."""
        return 1 - self._bounds(deviations)[2]

    def _bounds(self, deviations: float) -> tuple[float, float, float]:
        share = 1 - self.loss
        burst = max(2 * share / (1 - self.loss_after_loss + 1e-9) - 1, 1.0)
        doubt = deviations**2 * burst / (self._came + self._missed + 1e-9)
        spread = math.sqrt(doubt * share * (1 - share) + doubt**2 / 4)
        middle = share + doubt / 2
        return (middle - spread) / (1 + doubt), share, (middle + spread) / (1 + doubt)

    @property
    def sure_loss(self) -> float:
        """The loss, less all that chance could explain."""
        return self.loss - 1.5 / math.sqrt(self.count + 1)

    def loses_more_than(self, share: float) -> bool:
        """Return whether the loss is surely above `share`."""
        return self.sure_loss > share


def pooled(receptions: Iterable[Reception]) -> Reception:
    """Return the counts of several senders together."""
    total = Reception(1)
    for each in receptions:
        total._came += each._came
        total._missed += each._missed
        total._gaps += each._gaps
    return total
