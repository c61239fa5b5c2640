"""Which of the links that are up a robot uses.

A link that barely works slows the whole team, and comes and goes. So:

- A link is admitted if it is about as good as the robot's best. Loss that all share excludes none.
- Any link is admitted, and kept, while its sender has no other way to reach this robot.
- One that is surely poor is dropped, but only in the robot's turn. Two robots that dropped theirs
  at once might each be counting on the other's.
- One that keeps failing must wait longer each time.
"""

from collections import Counter
from collections.abc import Mapping

from shsvl_ros.core.link import Link
from shsvl_ros.core.terms import Terms
from shsvl_ros.core.view import View

GOOD, _POOR, _HOPELESS = 0.65, 0.55, 0.25
"""Shares of the best link's delivery. Noise does not carry a link from the first to the second."""
_LOSSY = 0.4
"""A robot whose best link delivers less has no good one."""
_LONG_RUNS = 50
"""Nor has one whose scenario plans for runs of loss as long as this."""
_FEW, _UNTRIED = 4, 0.3
"""A robot given so few links, or half the swarm, trusts each while its bounds are so far apart."""
_DETOUR = 3
"""Hops. A poor link that saves more is worth its loss, unless it is hopeless."""
# In rounds.
_REVIEW = 4
_DEFERENCE = 24
"""The longest that a link waits, when it is needed, for a better one to be admitted elsewhere."""
_FIRST_BAR, _LONGEST_BAR = 40, 1200

_Delivery = tuple[float, float, float]


class Admission:
    """`used` is the senders whose links are in use, in order. It is replaced, and never altered."""

    def __init__(self, terms: Terms, view: View) -> None:
        self.used: tuple[int, ...] = ()
        self._view, self._now, self._up = view, 0, 0
        self._enough = (1 - terms.tunings[0].loss) / 0.7  # what is certified is always good
        self._best, self._forget = 0.0, terms.forget
        self._lossy = 1.0 if terms.forget > _LONG_RUNS else _LOSSY
        few = max(_FEW, terms.graph.size / 2)
        self._sparse = not terms.most_heard and len(terms.graph.hears[view.robot]) <= few
        self._admitted: dict[int, int] = {}  # and when
        self._failures: Counter[int] = Counter()
        self._barred: dict[int, int] = {}  # until when
        self._needed: dict[int, int] = {}  # since when
        self._turns_poor: Counter[int] = Counter()

    def update(self, links: Mapping[int, Link], team: tuple[int, ...], turn: bool) -> None:
        """Count a round. In its `turn`, the robot may drop a link that still works."""
        self._now += 1
        up = [j for j, link in links.items() if link.up]
        lost = [j for j in self.used if j not in up]
        if len(up) < len(links) and (lost or self._view.age < 2):
            for j in links.keys() - up - self._view.hops.keys():
                links[j].forgive()
        waiting = len(up) > len(self.used) and (self._now % _REVIEW == 0 or self._view.age < 2)
        if not (lost or waiting or turn or len(up) != self._up):
            return
        self._up = len(up)
        for j in lost:
            self.dismiss(j)
        for j in up:
            if links[j].stalled and j in self._barred:  # which is no fault of the link
                del self._barred[j], self._failures[j]
            links[j].stalled = False
        delivery = {j: links[j].reception.delivery for j in up}
        self._best = min(max([least for least, _, _ in delivery.values()], default=0), self._enough)
        self._admit({j: delivery[j] for j in up if j not in self._admitted}, team)
        if turn:
            tried = (j for j, since in self._admitted.items() if self._now - since >= self._forget)
            self._drop({j: delivery[j] for j in tried})
        self.used = tuple(sorted(self._admitted))
        # A robot that has gone altogether is no fault of its link.
        for j in [j for j in self._barred if j not in self._view.hops]:
            del self._barred[j], self._failures[j]

    def dismiss(self, sender: int) -> None:
        """Stop using a link."""
        if self._now - self._admitted.pop(sender) > _LONGEST_BAR:
            del self._failures[sender]
        bar = _FIRST_BAR * (2 ** min(self._failures[sender], 8) - 1)
        self._barred[sender] = self._now + min(bar, _LONGEST_BAR)
        self._failures[sender] += 1
        del self._turns_poor[sender]
        self.used = tuple(sorted(self._admitted))

    def excuse(self, sender: int, link: Link) -> str:
        """Return why a link is not in use."""
        if not link.up:
            return "never heard" if link.newest is None else "no longer heard"
        if self._barred.get(sender, 0) > self._now:
            return "it has kept failing, and the team is whole without it"
        return f"it loses {link.reception.loss:.0%}, and the team is whole without it"

    def _admit(self, delivery: dict[int, _Delivery], team: tuple[int, ...]) -> None:
        cut_off = {
            j: likeliest for j, (_, likeliest, _) in delivery.items() if j not in self._view.hops
        }
        self._needed = {j: self._needed.get(j, self._now) for j in cut_off}
        for j, (least, _, most) in delivery.items():
            # Beside good links, one that adds nobody has the burden of proof. Beside none, it has
            # the benefit of the doubt.
            trusted = self._sparse and most - least > _UNTRIED and not self._failures[j]
            share = most if trusted else cut_off.get(j, least)
            good = share >= GOOD * self._best or self._best <= min(most, self._lossy)
            if good and self._barred.get(j, 0) <= self._now:
                self._admitted[j] = self._now
        if cut_off and self._admitted.keys() <= set(self._view.hears[self._view.robot]):
            j = max(cut_off, key=cut_off.__getitem__)
            wait = 0 if j in team else _DEFERENCE * (1 - cut_off[j] / max(self._best, cut_off[j]))
            if self._now - self._needed[j] >= wait:
                self._admitted[j] = self._now

    def _drop(self, delivery: dict[int, _Delivery]) -> None:
        """The poorer a link, the fewer turns it waits. So the best of several bridges stays."""
        poor = sorted((d[1], j) for j, d in delivery.items() if d[2] < _POOR * self._best)
        self._turns_poor = Counter({j: self._turns_poor[j] + 1 for _, j in poor})
        for share, j in poor:
            hops = self._view.hops_through(self._admitted.keys() - {j}).get(j)
            spare = hops is not None and (hops <= _DETOUR or share < _HOPELESS * self._best)
            if spare and self._turns_poor[j] > 4 * share:
                self.dismiss(j)
