"""Link selection: whom a robot listens to, when the scenario leaves that to the robot.

The robot tries neighbours, and `Admission` judges each link. It tries one for any of four reasons:

- The robot has few links. Random picks make a graph that mixes well.
- The neighbour listens to it. Links that run both ways balance best.
- The neighbour is not upstream at all. If every robot mends that, the team is as large as can be.
- The neighbour is many hops upstream for a team of this size, or has few hearers.

All robots in range see the last two alike, so each acts only by chance, and few of them do. A robot
at its limit drops the link that it would miss least, to keep room for a newcomer.
"""

import math
from collections import Counter
from collections.abc import Collection
from random import Random

from shsvl_ros.common.transitions import TransitionLog
from shsvl_ros.core.config import SwarmConfig
from shsvl_ros.core.graph.digraph import Hears
from shsvl_ros.core.graph.view import View
from shsvl_ros.core.links.admission import Admission
from shsvl_ros.core.links.constants import GOOD_SHARE
from shsvl_ros.core.links.link import Link, LinkState
from shsvl_ros.core.topology import constants as tuned
from shsvl_ros.core.topology.neighbor_table import NeighborTable


class LinkSelection:
    """Adds links from `neighbors` to a robot's own, and removes those that are of no use."""

    def __init__(
        self,
        config: SwarmConfig,
        neighbors: NeighborTable,
        view: View,
        admission: Admission,
        random: Random,
        log: TransitionLog,
    ) -> None:
        self._config, self._neighbors, self._view = config, neighbors, view
        self._admission, self._random, self._log = admission, random, log
        self._trial = tuned.TRIAL * max(config.forget, config.rate)
        self._useful_at: dict[int, int] = {}  # When each link was last in use, or was first tried.
        self._given_up_at: dict[int, int] = {}
        self._failures: Counter[int] = Counter()
        self._hearers_of: tuple[Hears, Counter[int]] = ({}, Counter())

    def update(
        self,
        links: dict[int, Link],
        may_drop: bool,
        duplicates: Collection[int | None],
        sigma: float,
    ) -> None:
        """Count a round. Robots whose names are `duplicates` neither listen nor are listened to."""
        now, most = self._neighbors.now, self._config.max_in_degree
        used = self._admission.used
        if may_drop and len(used) >= most:
            self._make_room(links)
        if now % tuned.SELECTION_PERIOD or now < tuned.FIRST_SELECTION:
            return
        for j, link in list(links.items()):
            self._useful_at[j] = now if j in used else self._useful_at[j]
            if cause := self._reason_to_give_up(j, link, duplicates):
                self._give_up(links, j, cause)
        for j in self._given_up_at.keys() - self._neighbors.robots.keys():
            del self._given_up_at[j], self._failures[j]
        if self._view.robot not in duplicates:
            for j, cause in self._wanted(links, duplicates, sigma)[: most - len(links)]:
                name = self._neighbors.robots[j].hello.name
                links[j], self._useful_at[j] = Link(self._config.forget, name, self._log), now
                self._log.note(f"link from {name}", LinkState.UNSELECTED, links[j].state, cause)

    def _reason_to_give_up(
        self, sender: int, link: Link, duplicates: Collection[int | None]
    ) -> str | None:
        if sender in duplicates or self._view.robot in duplicates:
            return "the name at one of its ends is a duplicate"
        if link.state is LinkState.DOWN:
            return "it is down"
        # A lossy link needs longer for the three packets that bring it up.
        neighbor = None if link.up else self._neighbors.robots.get(sender)
        slowness = (
            1 / max(1 - neighbor.quality.loss, 1 / tuned.MAX_TRIAL_STRETCH) if neighbor else 1
        )
        unused = self._neighbors.now - self._useful_at[sender]
        return "it has not been admitted in time" if unused > self._trial * slowness else None

    def _wanted(
        self, links: dict[int, Link], duplicates: Collection[int | None], sigma: float
    ) -> list[tuple[int, str]]:
        """Return the neighbours to try, each with the reason."""
        view, robots, most = self._view, self._neighbors.robots, self._config.max_in_degree
        acts = self._random.random() * len(robots) < tuned.ACTING_ROBOTS
        room = most - tuned.SPARE_LINKS - len(links)
        if not acts and room <= 0:
            return []
        losses = self._neighbors.losses()
        free = [j for j in robots if j not in links and j not in duplicates and self._heard_anew(j)]
        if not free:
            return []
        least_delivery = GOOD_SHARE * (1 - min(losses.values()))
        good = [j for j in free if 1 - losses[j] >= least_delivery and self._retry_due(j)]
        self._random.shuffle(good)
        hearers = [j for j in good if view.robot in view.hears.get(j, ())]
        hearers = hearers[: max(room, 0)]
        others = [j for j in good if j not in hearers]
        others = others[: max(int(tuned.RANDOM_SHARE * most) - len(links) - len(hearers), 0)]
        wanted = [(j, "its sender listens to this robot") for j in hearers]
        wanted += [(j, "this robot has few links") for j in others]
        if wanted or not acts or any(self._on_trial(j, link) for j, link in links.items()):
            return wanted
        if bridges := [j for j in free if j not in view.hops]:
            best = min(
                bridges, key=lambda j: losses[j] + tuned.BRIDGE_NOISE * self._random.random()
            )
            return [(best, "its sender has no other way to this robot")]
        return self._short_cut(good, len(links), sigma)

    def _short_cut(self, good: list[int], link_count: int, sigma: float) -> list[tuple[int, str]]:
        """Return at most one of the `good` neighbours, whose link makes the team mix faster."""
        view, hops = self._view, self._view.hops
        if sigma > tuned.SLOW_SIGMA:
            furthest = sorted(
                (j for j in good if hops[j] >= tuned.MIN_SHORT_CUT), key=hops.__getitem__
            )[-1:]
            return [(j, "the team mixes slowly") for j in furthest]
        changing = view.age < tuned.QUIET_SELECTIONS * tuned.SELECTION_PERIOD
        if changing or link_count >= self._config.max_in_degree - 1:  # The last is for a bridge.
            return []
        far, hearers = 1 + math.log(len(hops), tuned.EXPECTED_FAN_OUT), self._hearer_counts()
        weak = [j for j in good if hops[j] > far or hearers[j] < tuned.FEW_HEARERS]
        return [(j, "its sender is far upstream, or has few hearers") for j in weak[:1]]

    def _make_room(self, links: dict[int, Link]) -> None:
        """Give up the link with the shortest detour, and of those the one with most hearers."""
        view, hearers, used = self._view, self._hearer_counts(), set(self._admission.used)
        detours = {j: view.hops_through(used - {j}).get(j) for j in used}
        if redundant := [(hops, -hearers[j], j) for j, hops in detours.items() if hops]:
            self._give_up(links, min(redundant)[-1], "the robot needs room for another link")

    def _give_up(self, links: dict[int, Link], sender: int, cause: str) -> None:
        if sender in self._admission.used:
            self._admission.dismiss(sender, cause)
        links.pop(sender).enter(LinkState.UNSELECTED, cause)
        del self._useful_at[sender]
        self._given_up_at[sender] = self._neighbors.now
        self._failures[sender] += 1

    def _on_trial(self, sender: int, link: Link) -> bool:
        """Return whether a link was picked too lately to have come up."""
        waited = self._neighbors.now - self._useful_at[sender]
        return link.state is LinkState.NEVER_HEARD and waited < self._config.forget

    def _heard_anew(self, sender: int) -> bool:
        """Return whether a hello of `sender` has come since its link was last given up."""
        return self._neighbors.robots[sender].heard_at > self._given_up_at.get(sender, -1)

    def _retry_due(self, sender: int) -> bool:
        """Return whether a link has waited out its failures. A bridge never has to."""
        if sender not in self._given_up_at or sender not in self._view.hops:
            return True
        delay = self._config.forget * 2 ** min(self._failures[sender], tuned.MAX_RETRY_DOUBLINGS)
        return self._neighbors.now - self._given_up_at[sender] >= min(delay, tuned.MAX_RETRY_DELAY)

    def _hearer_counts(self) -> Counter[int]:
        """Return how many upstream robots listen to each robot."""
        if self._hearers_of[0] is not (hears := self._view.hears):
            self._hearers_of = hears, Counter(j for row in hears.values() for j in row)
        return self._hearers_of[1]
