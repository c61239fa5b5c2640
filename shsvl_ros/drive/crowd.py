"""Where the other robots may be, given the beacons that came and those that did not.

Each is somewhere in a disc around its last beacon. The disc grows as fast as that robot could have
driven since the beacon was sent, so loss and delay cost room and speed, not safety. Safety rests on
one assumption: of `repeats` beacons in a row from a running robot, one is heard. After a longer
silence the robot is taken for dead, and its disc stays for good. One never heard is taken to stand
at its start. Strangers and twins are kept clear of as any other robot is.

In case the silent robot is running after all, each beacon names one of them in turn, with its last
known position. A robot that hears itself named waits, and one that has just started learns where
the dead lie.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from shsvl_ros.core.wording import listed
from shsvl_ros.drive.beacon import MOST_ECHOES, Beacon, Silent
from shsvl_ros.drive.contact import LATE, Contact
from shsvl_ros.drive.rules import DIGESTS, DriveRules
from shsvl_ros.drive.steering import Obstacle

_MOST_STRANGERS = 64
_OVERLAP = 2.0
"""Seconds for which two processes of one name must both be heard, to be twins and not a restart."""


@dataclass
class Survey:
    """The crowd at one moment. Robots are given by number."""

    obstacles: list[Obstacle] = field(default_factory=list)
    never_heard: list[int] = field(default_factory=list)
    silent: list[int] = field(default_factory=list)
    """Those never heard, those taken for dead, and those whose news is too old."""
    late: list[int] = field(default_factory=list)
    unshaped: set[int] = field(default_factory=set)
    latency: float | None = None
    """The longest among those whose news is fresh; None if nobody's is."""
    untimed: str | None = None
    """One that is moving, and whose news is of unknown age."""
    moving: bool = False
    called: bool = False
    """Whether some robot is waiting to hear the others."""
    missed_by: int | None = None
    """A moving robot that has lately said it does not hear this one."""
    twin: bool = False
    """Whether another process has this robot's name."""


class Crowd:
    """One robot's knowledge of the rest. `session` is that of its own beacons."""

    def __init__(self, rules: DriveRules, session: int) -> None:
        self._rules, self._session = rules, session
        self._numbers = {name: i for i, name in enumerate(rules.names)}
        self._contacts: dict[int, Contact] = {}  # by session
        self._unheard = {
            i: Obstacle(at.position) if at else None
            for i, at in enumerate(rules.starts)
            if i != rules.index
        }
        self._proven: set[int] = set()
        self._called = -math.inf
        self._missed = (-math.inf, 0)  # when, and by whom
        self._named = self._echoed = 0

    def number_of(self, beacon: Beacon) -> int | None:
        """Return the sender's place in our scenario, or None if it has none."""
        if beacon.name:
            return self._numbers.get(beacon.name)
        known = beacon.robot < len(self._numbers) and beacon.robot != self._rules.index
        return beacon.robot if known else None

    def hear(self, now: float, beacon: Beacon) -> None:
        """Take in another process's beacon, which came at `now`."""
        contact = self._contacts.get(beacon.session) or self._meet(now, beacon)
        if not contact.hear(now, beacon, self._session):
            return
        if beacon.calling:
            self._called = now
        if contact.number is None:
            return
        self._unheard.pop(contact.number, None)
        if beacon.proven:
            self._proven.add(contact.number)
        if (named := beacon.silent) and beacon.digests[0] == self._rules.digests[0]:
            if named.robot == self._rules.index and not beacon.still:
                self._missed = (now, contact.number)
            elif named.robot in self._unheard:
                self._unheard[named.robot] = Obstacle(named.position, named.doubt)

    def survey(self, now: float) -> Survey:
        """Return how things stand."""
        rules, (missed, by) = self._rules, self._missed
        found = Survey([at for at in self._unheard.values() if at], list(self._unheard))
        found.called = now - self._called <= rules.notice
        found.missed_by = by if now - missed <= rules.notice else None
        running = [contact for contact in self._contacts.values() if contact.running(now)]
        if len(running) < len(self._contacts):
            self._forget_replaced(now, running)
        for contact in self._contacts.values():
            found.obstacles.append(contact.obstacle(now))
            if contact.number not in self._proven:
                found.obstacles += self._at_its_start(contact)
        heard = {rules.index}
        for contact in running:
            if not contact.beacon.still:
                found.moving = True
                found.untimed = contact.name if contact.latency == math.inf else found.untimed
            if contact.number == rules.index:
                found.twin = True
            elif contact.number is not None:
                self._count_in(now, contact, contact.number, found)
                heard.add(contact.number)
        if len(heard) < len(rules.names) or found.late:
            found.silent = [i for i in range(len(rules.names)) if i not in heard or i in found.late]
        return found

    def next_to_name(self, now: float, silent: list[int]) -> Silent | None:
        """Return the one among the `silent` whose turn it is, if its position is known."""
        if not silent:
            return None
        self._named += 1
        robot = silent[self._named % len(silent)]
        last = (c.obstacle(now) for c in reversed(self._contacts.values()) if c.number == robot)
        known = next(last, None) or self._unheard.get(robot)
        return Silent(robot, known.centre, known.doubt) if known else None

    def next_echoes(self, hurry: bool) -> tuple[tuple[int, float], ...]:
        """Return the echoes whose turn it is: one, or in a `hurry` as many as fit."""
        sessions = list(self._contacts)
        count = min(MOST_ECHOES if hurry else 1, len(sessions))
        self._echoed += count
        chosen = (sessions[(self._echoed + k) % len(sessions)] for k in range(count))
        return tuple((session, self._contacts[session].ahead) for session in chosen)

    def suspects(self, now: float) -> list[str]:
        """Return the robots that do not believe their own poses."""
        return [c.name for c in self._contacts.values() if c.beacon.suspect and c.running(now)]

    def complaints(self, now: float) -> Iterator[str]:
        """Name twins, strangers, and robots with another file or release."""
        rules = self._rules
        running = [contact for contact in self._contacts.values() if contact.running(now)]
        twins = {
            one.name
            for k, one in enumerate(running)
            if one.number == rules.index
            or any(o.name == one.name and one.heard > o.first + _OVERLAP for o in running[k + 1 :])
        }
        if twins:
            yield f"more than one robot is named {listed(sorted(twins))}, or a recording is playing"
        if old := [contact.name for contact in running if not contact.beacon.name]:
            yield f"hears {listed(old)} from another release of shsvl_ros"
        current = [contact for contact in running if contact.beacon.name]
        if strangers := sorted({contact.name for contact in current if contact.number is None}):
            yield f"keeps clear of {listed(strangers)}, not in its scenario"
        for k, part in enumerate(DIGESTS):
            other = [c for c in current if c.beacon.digests[k] != rules.digests[k]]
            if names := sorted({contact.name for contact in other if contact.number is not None}):
                yield f"the scenario of {listed(names)} has other {part} than its own"
                if k == 0:  # all else then differs too
                    current = [contact for contact in current if contact not in other]

    def _meet(self, now: float, beacon: Beacon) -> Contact:
        if len(self._contacts) >= len(self._numbers) + _MOST_STRANGERS:
            latest = {c.number: s for s, c in self._contacts.items() if c.number is not None}
            spare = self._contacts.keys() - latest.values()
            del self._contacts[min(spare, key=lambda session: self._contacts[session].heard)]
        contact = Contact(self._rules, self.number_of(beacon), now, beacon)
        self._contacts[beacon.session] = contact
        return contact

    def _forget_replaced(self, now: float, running: list[Contact]) -> None:
        """Forget each silent process whose name a running one now has."""
        taken = {self._rules.index, *(c.name if c.number is None else c.number for c in running)}
        self._contacts = {
            session: c
            for session, c in self._contacts.items()
            if (c.name if c.number is None else c.number) not in taken or c.running(now)
        }

    def _at_its_start(self, contact: Contact) -> list[Obstacle]:
        """Return a robot's start, if a pose that has never been put to the test says otherwise."""
        start = None if contact.number is None else self._rules.starts[contact.number]
        if start and abs(start.position - contact.beacon.position) > 0.6:
            return [Obstacle(start.position, 0.3)]
        return []

    def _count_in(self, now: float, contact: Contact, number: int, found: Survey) -> None:
        if contact.beacon.unshaped:
            found.unshaped.add(number)
        if LATE < contact.latency < math.inf:
            found.late.append(number)
        elif contact.latency <= LATE and now - contact.heard <= self._rules.notice:
            found.latency = max(found.latency or 0.0, contact.latency)
