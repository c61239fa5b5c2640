"""How a team agrees on the loss that its gains are made for, and on how far to derate them.

Each robot has a request, and the team follows the largest, by max-consensus. A larger request comes
into force as soon as it is heard. Meanwhile the robots collect their present requests afresh, and
the result comes into force at the end of each epoch. So a request that no robot makes any more, or
a false one, is gone within two epochs.
"""

from bisect import bisect_left
from collections.abc import Collection
from typing import NamedTuple

from shsvl_ros.core.gains import constants as tuned
from shsvl_ros.core.links.link import Link
from shsvl_ros.core.links.quality import LinkQuality


class GainRequest(NamedTuple):
    """A request for gains that tolerate `LOSS_LEVELS[loss_level]`, slowed by `derating` steps."""

    loss_level: int = 0
    derating: int = 0

    def merged(self, other: "GainRequest") -> "GainRequest":
        """Return the least request that satisfies both."""
        return GainRequest(
            max(self.loss_level, other.loss_level), max(self.derating, other.derating)
        )

    @property
    def byte(self) -> int:
        """The request as it stands in a gain id."""
        return 8 * self.derating + self.loss_level

    @staticmethod
    def from_byte(byte: int, measures_loss: bool) -> "GainRequest":
        """Return the request in any byte. Its loss counts only in a swarm that `measures_loss`."""
        return GainRequest(byte % 8 * measures_loss, min(byte // 8, tuned.MAX_DERATING))


def request_for(
    links: Collection[Link], last: GainRequest, design_loss: float | None
) -> GainRequest:
    """Return the request for a robot's links. Loss beyond a given `design_loss` needs derating."""
    qualities = [link.quality for link in links]
    pooled = LinkQuality.pooled(qualities)
    measured = [each for each in qualities if each.count >= tuned.MIN_SAMPLES]
    likely = max(1 - each.delivery(tuned.KEEP_CONFIDENCE).upper for each in (pooled, *measured))
    derating = _derating_for_staleness(links, pooled)
    if design_loss is not None:
        excess = (1 - design_loss) / (1 - min(likely, tuned.LOSS_LEVELS[-1]))
        return GainRequest(0, derating + sum(excess > step for step in tuned.EXCESS_LOSS_STEPS))
    sure = 1 - pooled.delivery(tuned.RAISE_CONFIDENCE).upper
    sure = max([sure, *(each.sure_loss for each in measured)])
    low, high = (bisect_left(tuned.LOSS_LEVELS[:-1], loss) for loss in (sure, likely))
    return GainRequest(max(min(last.loss_level, high), low), derating)


def _derating_for_staleness(links: Collection[Link], pooled: LinkQuality) -> int:
    """Return the derating for packets that are late or lost in bursts, which no proof covers."""
    lateness = sum(link.lateness for link in links) / max(len(links), 1)
    staleness = min(lateness, tuned.MAX_LATE_STALENESS)
    if pooled.count * pooled.loss > tuned.MIN_BURST_SAMPLES:
        longer = (1 - pooled.loss) / (1 - pooled.loss_after_loss + 1e-9)
        staleness += tuned.BURST_STALENESS * pooled.loss * max(longer - tuned.BURST_TOLERANCE, 0.0)
    return sum(staleness > step for step in tuned.STALENESS_STEPS)
