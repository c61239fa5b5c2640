"""All that a robot needs in order to pick its own links, and to know robots that are in no list."""

from random import Random

from shsvl_ros.core.admission import Admission
from shsvl_ros.core.entry import Entry
from shsvl_ros.core.hello import Hello
from shsvl_ros.core.ledger import Ledger
from shsvl_ros.core.link import Link
from shsvl_ros.core.nearby import Nearby
from shsvl_ros.core.picker import Picker
from shsvl_ros.core.terms import Terms

_MISSED = 20.0
"""Seconds for which a robot that has gone from an open roster is missed."""
_REVIEW = 8


class Choice:
    """Ties the hellos, the ledger and the picker together. `names` is the robots known, by key."""

    def __init__(self, terms: Terms, robot: int, session: int, names: dict[int, str]) -> None:
        self.nearby = Nearby(terms, names[robot], session)
        self.ledger = Ledger(terms, robot, Entry(names[robot], session))
        self.admission = Admission(terms, self.ledger)
        self.hello: Hello | None = None
        """What to say to all in range, in this round."""
        self._picker = Picker(terms, self.nearby, self.ledger, self.admission, Random(session))
        self._terms, self._names = terms, names
        self._seen = dict.fromkeys(names, 0)

    @property
    def refused(self) -> bool:
        """Whether another robot has this one's name. Neither then takes part."""
        return self.nearby.has_twin or self.ledger.disputed

    def step(self, links: dict[int, Link], turn: bool, sigma: float) -> None:
        """Count a round, in which `links` may change. `sigma` is the team's."""
        refused = self.refused
        self.hello = self.nearby.step(refused)
        self._picker.update(links, turn, refused, sigma)
        if self._terms.open and (self.nearby.now % _REVIEW == 0 or self.ledger.age == 0):
            self._call_the_roll(links)

    def _call_the_roll(self, links: dict[int, Link]) -> None:
        now, seen, names = self.nearby.now, self._seen, self._names
        since = now - max(_MISSED * self._terms.rate, 4 * self._terms.forget)
        for key, known in self.nearby.robots.items():
            names[key], seen[key] = known.hello.name, max(known.heard, seen.get(key, 0))
        for key in self.ledger.hears:
            names[key], seen[key] = self.ledger.entries[key].name, now
        for key in [key for key, when in seen.items() if when < since and key not in links]:
            del names[key], seen[key]
