"""Who is in range, from their hellos. Times are in this robot's own rounds."""

import math

from shsvl_ros.core.hello import NUMBERS, Hello
from shsvl_ros.core.packet import MAX_ROBOTS
from shsvl_ros.core.reception import Reception
from shsvl_ros.core.terms import Terms

_HELLOS = 4
"""A round, from all in range together. So what a robot hears does not grow with the swarm."""
_MEMORY = 40
"""Hellos over which loss is measured, and that may be lost before their sender is forgotten."""
_GONE = 17
"""So many hellos do not all go missing by chance."""
_LEAST_KEPT = 10
"""Times `forget`."""
_OVERLAP = 20
"""For which two processes of one name must both be heard, to be twins and not a restart."""
_MOST_MISFITS = 16


class Acquaintance:
    """One robot whose hellos come."""

    def __init__(self, hello: Hello, now: int) -> None:
        self.hello, self.heard = hello, now
        self.reception = Reception(_MEMORY)
        self.twinned = -math.inf
        """When its name was last known to be taken twice."""
        self._sessions = {hello.session: now}  # when each of its last two was first heard

    def loss(self, now: int) -> float:
        """Return the share of its hellos that is lost, which rises while the next is overdue."""
        share = 1 - self.reception.loss
        overdue = share * (now - self.heard) / self.hello.period - 3  # hellos that should have come
        if overdue > _GONE:
            return 1.0
        return 1 - share / (1 + overdue / 4) if overdue > 0 else 1 - share

    def hear(self, hello: Hello, now: int) -> None:
        """Take its next hello."""
        last, sessions = self.hello, self._sessions
        if hello.session == last.session:
            if not (ahead := (hello.number - last.number) % NUMBERS):
                return
            if ahead <= 4 * _MEMORY:
                self.reception.add(ahead - 1)
        elif hello.session not in sessions:
            self._sessions = {last.session: sessions[last.session], hello.session: now}
        elif now - max(sessions.values()) > _OVERLAP:
            self.twinned = now
        self.hello, self.heard = hello, now
        self.twinned = now if hello.twin else self.twinned


class Nearby:
    """The robots that the one called `name` hears, by key, and its own hellos."""

    def __init__(self, terms: Terms, name: str, session: int) -> None:
        self.robots: dict[int, Acquaintance] = {}
        self.now = 0
        self._terms, self._robot = terms, terms.key(name)
        self._own = Hello(name, terms.codec.fingerprint, session, 0, 2)
        self._misfits: dict[str, int] = {}
        self._due = 0
        self._twinned = -math.inf

    @property
    def has_twin(self) -> bool:
        """Whether another process of this robot's name is heard."""
        return self._lately(self._twinned, self._own.period)

    @property
    def twins(self) -> list[int]:
        """The other robots whose names are taken twice."""
        return [j for j, one in self.robots.items() if self._lately(one.twinned, one.hello.period)]

    @property
    def misfits(self) -> list[str]:
        """The robots whose scenarios do not agree with ours."""
        return sorted(name for name, heard in self._misfits.items() if self._lately(heard, 2))

    @property
    def losses(self) -> dict[int, float]:
        """The share of each robot's hellos that is lost. Those that are overdue count too."""
        return {j: one.loss(self.now) for j, one in self.robots.items()}

    def hear(self, hello: Hello) -> None:
        """Take a hello."""
        key = self._terms.key(hello.name)
        if key is None or hello.fingerprint != self._own.fingerprint:
            self._misfits.pop(hello.name, None)
            self._misfits[hello.name] = self.now
            if len(self._misfits) > _MOST_MISFITS:
                del self._misfits[next(iter(self._misfits))]
        elif key == self._robot:
            # Our own last run's hellos may still be on their way.
            if hello.session != self._own.session and self.now > _OVERLAP:
                self._twinned = self.now
        elif known := self.robots.get(key):
            known.hear(hello, self.now)
        elif len(self.robots) < MAX_ROBOTS:
            self.robots[key] = Acquaintance(hello, self.now)

    def step(self, twin: bool) -> Hello | None:
        """Count a round, and return our own hello if one is due."""
        self.now += 1
        if self.now < self._due:
            return None
        least = _LEAST_KEPT * self._terms.forget
        self.robots = {
            j: one
            for j, one in self.robots.items()
            if self.now - one.heard <= max(_MEMORY * min(one.hello.period, 64), least)
        }
        own, period = self._own, max(2, math.ceil(len(self.robots) / _HELLOS))
        self._own = own._replace(number=(own.number + 1) % NUMBERS, period=period, twin=twin)
        # The first long wait is cut short by chance, so that robots do not all speak at once.
        self._due = self.now + (period if period <= 2 * own.period else 1 + own.session % period)
        return self._own

    def _lately(self, when: float, period: int) -> bool:
        return self.now - when <= self._terms.forget * min(period, 64)
