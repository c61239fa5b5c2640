"""How a team agrees on the loss to plan for, and on how careful to be.

Each robot has a wish, and the team's is the largest. A larger one is taken as soon as it is heard.
Meanwhile robots tally their present wishes afresh, and at the end of each epoch the tally becomes
the team's. So a wish that nobody has any more, or a false one, is gone within two epochs.
"""

from bisect import bisect_left
from collections.abc import Collection
from typing import NamedTuple

from shsvl_ros.core.link import Link
from shsvl_ros.core.reception import Reception, pooled

LOSSES = (0.05, 0.15, 0.3, 0.45, 0.6, 0.7, 0.8, 0.9)
MOST_CAUTION = 7
EPOCH = 512
"""Rounds."""
_SURE, _LIKELY = 3.5, 1.0
"""Standard deviations. A wish rises on the first, and falls unless the second holds it."""
_STALENESS = (0.2, 0.6, 1.5)
"""Rounds by which news is older than plain loss would make it, for each step of caution."""
_LATENESS = 0.5
"""The most of that which counts for late packets. Rounds soon stretch until they are no later."""
_EXCESS = (1.4, 2.5, 4.0)
"""Times fewer packets than were planned for, likewise."""
_TRIED, _BURST_EVIDENCE = 64, 20
"""Packets before a link is judged by itself; lost ones before their runs are."""


class Wish(NamedTuple):
    """`level` is a place in `LOSSES`."""

    level: int = 0
    caution: int = 0

    def merged(self, other: "Wish") -> "Wish":
        """Return what satisfies both."""
        return Wish(max(self.level, other.level), max(self.caution, other.caution))


def wish_for(links: Collection[Link], last: Wish, planned: float | None) -> Wish:
    """Return the wish for a robot's links. Loss beyond any that is `planned` calls for caution."""
    receptions = [link.reception for link in links]
    whole = pooled(receptions)
    tried = [each for each in receptions if each.count >= _TRIED]
    least = max([whole.least_loss(_SURE), *(each.sure_loss for each in tried)])
    most = max(each.least_loss(_LIKELY) for each in (whole, *tried))
    caution = _for_staleness(links, whole)
    if planned is not None:
        excess = (1 - planned) / (1 - min(most, LOSSES[-1]))
        return Wish(0, caution + sum(excess > bound for bound in _EXCESS))
    low, high = (bisect_left(LOSSES[:-1], measured) for measured in (least, most))
    return Wish(max(min(last.level, high), low), caution)


def _for_staleness(links: Collection[Link], whole: Reception) -> int:
    """Return the caution for packets that are late, or lost in bursts. No proof covers those."""
    staleness = min(sum(link.lateness for link in links) / max(len(links), 1), _LATENESS)
    if whole.count * whole.loss > _BURST_EVIDENCE:
        longer = (1 - whole.loss) / (1 - whole.loss_after_loss + 1e-9)
        staleness += 0.2 * whole.loss * max(longer - 1.5, 0.0)
    return sum(staleness > bound for bound in _STALENESS)
