"""Whom a robot listens to, when the scenario leaves that to it.

It tries robots in range, and `Admission` judges each link. It tries one for any of four reasons:

- It listens to few. Picks at random make a graph that mixes well.
- The other listens to it. Links that run both ways balance best.
- The other is not upstream at all. If every robot mends that, the team is as large as it can be.
- The other is far upstream for a team of this size, or few listen to it.

All who are in range see the last two alike, so each acts by chance, and only a few do. A robot at
its limit drops the link that it would miss least, to keep room for a newcomer.
"""

import math
from collections import Counter
from random import Random

from shsvl_ros.core.admission import GOOD, Admission
from shsvl_ros.core.graph import Hears
from shsvl_ros.core.link import Link
from shsvl_ros.core.nearby import Nearby
from shsvl_ros.core.terms import Terms
from shsvl_ros.core.view import View

_FEW_HEARERS = 3
_SLOW = 0.85
"""The σ above which any short cut is worth having."""
# In rounds.
_REVIEW = 4
_LISTENING = 8
"""Before the first pick, so that all robots do not pick whoever spoke first."""
_TRIAL = 5
"""Times `forget`, or seconds if that is longer, in which a link must come into use."""
_LONGEST_REST = 2400


class Picker:
    """Adds to `links`, and takes from it."""

    def __init__(
        self, terms: Terms, nearby: Nearby, view: View, admission: Admission, dice: Random
    ) -> None:
        self._terms, self._nearby, self._view, self._admission = terms, nearby, view, admission
        self._dice = dice
        self._trial = _TRIAL * max(terms.forget, terms.rate)
        self._useful: dict[int, int] = {}  # when each link was last in use, or was first tried
        self._failures: Counter[int] = Counter()
        self._given_up: dict[int, int] = {}  # when
        self._counted: tuple[Hears, Counter[int]] = ({}, Counter())

    def update(self, links: dict[int, Link], turn: bool, refused: bool, sigma: float) -> None:
        """Count a round. A robot that is `refused` listens to nobody."""
        now, used = self._nearby.now, self._admission.used
        if turn and len(used) >= self._terms.most_heard:
            self._make_room(links)
        if now % _REVIEW or now < _LISTENING:
            return
        shunned = set(self._nearby.twins)
        for j, link in list(links.items()):
            self._useful[j] = now if j in used else self._useful[j]
            lost = link.newest is not None and not link.up
            known = None if link.up else self._nearby.robots.get(j)
            slow = 1 / max(1 - known.reception.loss, 0.05) if known else 1
            if refused or j in shunned or lost or now - self._useful[j] > self._trial * slow:
                self._give_up(links, j)
        for j in self._given_up.keys() - self._nearby.robots.keys():
            del self._given_up[j], self._failures[j]
        if not refused:
            for j in self._wanted(links, shunned, sigma)[: self._terms.most_heard - len(links)]:
                links[j], self._useful[j] = Link(self._terms.forget), now

    def _wanted(self, links: dict[int, Link], shunned: set[int], sigma: float) -> list[int]:
        view, robots, most = self._view, self._nearby.robots, self._terms.most_heard
        chance = self._dice.random() * len(robots) < 3
        if not (chance or len(links) < most - 2):
            return []
        losses = self._nearby.losses
        free = [j for j in robots if j not in links and j not in shunned and self._may_try(j)]
        if not free:
            return []
        bar = GOOD * (1 - min(losses.values()))
        good = [j for j in free if 1 - losses[j] >= bar and self._rested(j)]
        self._dice.shuffle(good)
        partners = [j for j in good if view.robot in view.hears.get(j, ())]
        wanted = partners[: max(most - 2 - len(links), 0)]
        wanted += [j for j in good if j not in wanted][
            : max(most // 2 - len(links) - len(wanted), 0)
        ]
        trying = any(link.newest is None and self._fresh(j) for j, link in links.items())
        if wanted or trying or not chance:
            return wanted
        if cut_off := [j for j in free if j not in view.hops]:
            return [min(cut_off, key=lambda j: losses[j] + 0.2 * self._dice.random())]
        if sigma > _SLOW:
            return sorted((j for j in good if view.hops[j] > 2), key=view.hops.__getitem__)[-1:]
        if view.age < 2 * _REVIEW or len(links) >= most - 1:
            return []
        far, hearers = 1 + math.log(len(view.hops), 3), self._hearers
        return [j for j in good if view.hops[j] > far or hearers[j] < _FEW_HEARERS][:1]

    def _make_room(self, links: dict[int, Link]) -> None:
        view, hearers = self._view, self._hearers
        used = set(self._admission.used)
        detours = {j: view.hops_through(used - {j}).get(j) for j in used}
        if spare := [(hops, -hearers[j], j) for j, hops in detours.items() if hops]:
            self._give_up(links, min(spare)[-1])

    def _give_up(self, links: dict[int, Link], sender: int) -> None:
        if sender in self._admission.used:
            self._admission.dismiss(sender)
        del links[sender], self._useful[sender]
        self._given_up[sender] = self._nearby.now
        self._failures[sender] += 1

    def _fresh(self, sender: int) -> bool:
        return self._nearby.now - self._useful[sender] < self._terms.forget

    def _may_try(self, sender: int) -> bool:
        """Return whether it has been heard since it was last given up."""
        return self._nearby.robots[sender].heard > self._given_up.get(sender, -1)

    def _rested(self, sender: int) -> bool:
        if sender not in self._given_up or sender not in self._view.hops:
            return True
        rest = min(self._terms.forget * 2 ** min(self._failures[sender], 10), _LONGEST_REST)
        return self._nearby.now - self._given_up[sender] >= rest

    @property
    def _hearers(self) -> Counter[int]:
        """How many robots listen to each."""
        if self._counted[0] is not (hears := self._view.hears):
            self._counted = hears, Counter(j for row in hears.values() for j in row)
        return self._counted[1]
