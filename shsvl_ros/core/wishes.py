"""How a team agrees on the loss to plan for, and on how careful to be.

Each robot has a wish, and the team's is the largest. A larger one is taken as soon as it is heard.
Meanwhile robots tally their present wishes afresh, and at the end of each epoch the tally becomes
the team's. So a wish that nobody has any more, or a false one, is gone within two epochs.
"""

from collections.abc import Collection
from typing import NamedTuple

from shsvl_ros.core.link import Link
from shsvl_ros.core.reception import pooled

LOSSES = (0.05, 0.15, 0.3, 0.45, 0.6, 0.7, 0.8, 0.9)
MOST_CAUTION = 7
EPOCH = 512
"""Rounds."""
_SURE, _LIKELY = 3.0, 1.0
"""Standard deviations. A wish rises on the first, and falls unless the second holds it."""
_STALENESS = (0.2, 0.6, 1.5)
"""Rounds by which news is older than plain loss would make it, for each step of caution."""
_BURST_EVIDENCE = 20


class Wish(NamedTuple):
    """`level` is a place in `LOSSES`."""

    level: int = 0
    caution: int = 0

    def merged(self, other: "Wish") -> "Wish":
        """Return what satisfies both."""
        return Wish(max(self.level, other.level), max(self.caution, other.caution))


def level_for(links: Collection[Link], level: int) -> int:
    """Return the level for a robot's links, given the one that it had."""
    receptions = [link.reception for link in links]
    receptions.append(pooled(receptions))
    least, most = (max(each.least_loss(z) for each in receptions) for z in (_SURE, _LIKELY))
    low, high = (sum(loss < measured for loss in LOSSES[:-1]) for measured in (least, most))
    return min(max(level, low), high)


def caution_for(links: Collection[Link]) -> int:
    """Return the caution for packets that are late, or lost in bursts. No proof covers those."""
    if not links:
        return 0
    staleness = sum(link.lateness for link in links) / len(links)
    reception = pooled([link.reception for link in links])
    if reception.missed > _BURST_EVIDENCE:
        longer = (1 - reception.loss) / (1 - reception.loss_after_loss + 1e-9)
        staleness += 0.2 * reception.loss * max(longer - 1.5, 0.0)
    return sum(staleness > bound for bound in _STALENESS)
