"""The neighbour table: which robots are in range, according to their hellos.

Times are in this robot's own rounds, counted from its start.
"""

import math

from shsvl_ros.common.duplicates import DuplicateNames
from shsvl_ros.core.config import SwarmConfig
from shsvl_ros.core.links.quality import LinkQuality
from shsvl_ros.core.topology import constants as tuned
from shsvl_ros.core.wire.hello import SEQUENCE_NUMBERS, Hello
from shsvl_ros.core.wire.packet import MAX_ROBOTS


class Neighbor:
    """One robot whose hellos come. `hello` is its newest, and it was last heard at `heard_at`."""

    def __init__(self, hello: Hello, now: int) -> None:
        self.hello, self.heard_at = hello, now
        self.quality = LinkQuality(tuned.HELLO_WINDOW)
        self._missing: set[int] = set()  # How far before `hello` each recent lost one was numbered.

    def loss(self, now: int) -> float:
        """Return the share of its hellos that is lost, which rises while the next is overdue."""
        delivery = 1 - self.quality.loss
        missing = delivery * (now - self.heard_at) / self.hello.period - tuned.HELLO_GRACE
        if missing > tuned.HELLOS_UNTIL_GONE:
            return 1.0
        return 1 - delivery / (1 + missing / tuned.HELLOS_TO_HALVE) if missing > 0 else 1 - delivery

    def hear(self, hello: Hello, now: int) -> None:
        """Take a hello. A gap in the numbers counts as loss, until an overtaken hello fills it."""
        ahead = (hello.number - self.hello.number) % SEQUENCE_NUMBERS
        behind = -ahead % SEQUENCE_NUMBERS
        if hello.session == self.hello.session and behind <= tuned.HELLO_WINDOW:
            if behind in self._missing:
                self._missing.remove(behind)
                self.quality.add_reordered()
                self.heard_at = now
            return
        if hello.session == self.hello.session and ahead <= tuned.MAX_HELLO_GAP:
            self.quality.add(ahead - 1)
            missing = (*range(1, ahead), *(k + ahead for k in self._missing))
            self._missing = {k for k in missing if k <= tuned.HELLO_WINDOW}
        else:
            self._missing = set()
        self.hello, self.heard_at = hello, now


class NeighborTable:
    """The neighbours of the process `session` of the robot `name`, and its own hellos."""

    def __init__(
        self, config: SwarmConfig, name: str, session: int, duplicates: DuplicateNames
    ) -> None:
        self.robots: dict[int, Neighbor] = {}
        """The neighbours, by key."""
        self.now = 0
        self._config, self._robot, self._duplicates = config, config.key(name), duplicates
        self._own = Hello(name, config.codec.fingerprint, session, 0, tuned.MIN_HELLO_PERIOD)
        self._mismatched_at: dict[str, int] = {}
        self._hello_due = 0

    def mismatched(self) -> list[str]:
        """Return the names of the robots in range whose configuration differs from this one's."""
        since = self.now - self._memory(tuned.MIN_HELLO_PERIOD)
        return sorted(name for name, heard_at in self._mismatched_at.items() if heard_at >= since)

    def losses(self) -> dict[int, float]:
        """Return the share of each neighbour's hellos that is lost, overdue ones included."""
        return {j: neighbor.loss(self.now) for j, neighbor in self.robots.items()}

    def hear(self, hello: Hello) -> None:
        """Take a hello."""
        key, now = self._config.key(hello.name), self.now
        if key is None or hello.fingerprint != self._own.fingerprint:
            self._mismatched_at.pop(hello.name, None)
            self._mismatched_at[hello.name] = now
            if len(self._mismatched_at) > tuned.MAX_MISMATCHES:
                del self._mismatched_at[next(iter(self._mismatched_at))]
            return
        if key == self._robot:
            own = self._own
            self._duplicates.hear(now, own.name, hello.session, self._memory(own.period))
            return
        if neighbor := self.robots.get(key):
            neighbor.hear(hello, now)
        elif len(self.robots) < MAX_ROBOTS:
            self.robots[key] = Neighbor(hello, now)
        else:
            return
        self._duplicates.hear(now, hello.name, hello.session, self._memory(hello.period))
        if hello.duplicate:
            self._duplicates.report(now, hello.name, self._memory(hello.period))

    def step(self, duplicate: bool) -> Hello | None:
        """Count a round, and return a hello if one is due. It says if the name is a `duplicate`."""
        self.now += 1
        if self.now < self._hello_due:
            return None
        self._forget_silent()
        last = self._own
        period = max(tuned.MIN_HELLO_PERIOD, math.ceil(len(self.robots) / tuned.HELLO_BUDGET))
        number = (last.number + 1) % SEQUENCE_NUMBERS
        self._own = last._replace(number=number, period=period, duplicate=duplicate)
        # Robots that start together lengthen their periods together. The first long wait is
        # therefore cut short at random, so that they do not go on speaking at once.
        doubled = period > 2 * last.period
        wait = 1 + last.session % period if doubled else period
        self._hello_due = self.now + wait
        return self._own

    def _forget_silent(self) -> None:
        least = tuned.MIN_NEIGHBOR_LIFE * self._config.forget
        before, self.robots = self.robots, {}
        for j, neighbor in before.items():
            life = tuned.HELLO_WINDOW * min(neighbor.hello.period, tuned.MAX_HELLO_PERIOD)
            if self.now - neighbor.heard_at <= max(life, least):
                self.robots[j] = neighbor
        if len(self.robots) < len(before):
            self._duplicates.keep({neighbor.hello.name for neighbor in self.robots.values()})

    def _memory(self, period: int) -> int:
        """Return the rounds for which the news in a hello of this `period` counts."""
        return self._config.forget * min(period, tuned.MAX_HELLO_PERIOD)
