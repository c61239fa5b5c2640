"""Where the other robots may be, given the beacons that came and those that did not.

Each is somewhere in a disc around its last beacon. The disc grows as fast as that robot could have
driven since the beacon was sent, so loss and delay cost room and speed, not safety. Safety rests on
one assumption: of `repeats` beacons in a row from a running robot, one is heard. After a longer
silence the robot is taken for dead, and its disc stays for good. One never heard is taken to stand
at its start. Strangers and twins are kept clear of as any other robot is.

In case the silent robot is running after all, each beacon names one of them in turn, with its last
known position. A robot that hears itself named waits, and one that has just started learns where
the dead lie. One that still hears the robot that is named answers with where it is now.
"""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from shsvl_ros.core.terms import checksum
from shsvl_ros.core.wording import listed
from shsvl_ros.drive.beacon import LARGEST, MOST_ECHOES, Beacon, Sighting
from shsvl_ros.drive.contact import LATE, Contact
from shsvl_ros.drive.rules import DIGESTS, DriveRules
from shsvl_ros.drive.steering import Obstacle
from shsvl_ros.drive.unheard import Unheard

_MOST_STRANGERS = 64
_OVERLAP = 2.0
"""Seconds for which two processes of one name must both be heard, to be twins and not a restart."""


@dataclass
class Survey:
    """The crowd at one moment. Robots are given by name."""

    obstacles: list[Obstacle] = field(default_factory=list)
    never_heard: list[str] = field(default_factory=list)
    silent: list[str] = field(default_factory=list)
    """Those never heard, those taken for dead, and those whose news is too old."""
    late: list[str] = field(default_factory=list)
    unshaped: set[str] = field(default_factory=set)
    latency: float | None = None
    """The longest among those whose news is fresh; None if nobody's is."""
    untimed: str | None = None
    """One that is moving, and whose news is of unknown age."""
    moving: bool = False
    called: bool = False
    """Whether some robot is waiting to hear the others."""
    missed_by: str | None = None
    """A moving robot that has lately said it does not hear this one."""
    twin: bool = False
    """Whether another process has this robot's name."""
    heard: list[Contact] = field(default_factory=list)
    """The members that are running."""


class Crowd:
    """One robot's knowledge of the rest. `session` is that of its own beacons."""

    def __init__(self, rules: DriveRules, session: int) -> None:
        self._rules, self._session = rules, session
        self._contacts: dict[int, Contact] = {}  # by session
        self._unheard = Unheard(rules)
        self._proven: set[str] = set()
        self._called = -math.inf
        self._missed = (-math.inf, "")  # when, and by whom
        self._asked: dict[str, None] = {}  # those whom others miss, oldest first
        self._named = self._echoed = 0

    def name_of(self, beacon: Beacon) -> str:
        """Return what to call the sender. The first release gives only its place in the list."""
        rules = self._rules
        known = beacon.robot < len(rules.names) and beacon.robot != rules.index
        return beacon.name or (rules.names[beacon.robot] if known else _number(beacon))

    def expect(self, team: Collection[str]) -> bool:
        """Note who is alive, and return whether that is someone new, and not yet heard."""
        if team is self._unheard.team:
            return False
        heard = [self._rules.name, *(contact.name for contact in self._contacts.values())]
        return self._unheard.expect(team, heard)

    def hear(self, now: float, beacon: Beacon) -> None:
        """Take in another process's beacon, which came at `now`."""
        contact = self._contacts.get(beacon.session) or self._meet(now, beacon)
        if not contact.hear(now, beacon, self._session):
            return
        if beacon.calling:
            self._called = now
        if not contact.member:
            return
        self._unheard.places.pop(contact.name, None)
        if beacon.proven and contact.name in self._rules.numbers:
            self._proven.add(contact.name)
        if (beacon.silent or beacon.seen) and beacon.digests[0] == self._rules.digests[0]:
            self._hear_of_others(now, contact)

    def survey(self, now: float) -> Survey:
        """Return how things stand."""
        rules, (missed, by), unheard = self._rules, self._missed, self._unheard.places
        found = Survey([at for at in unheard.values() if at], list(unheard))
        found.called = now - self._called <= rules.notice
        found.missed_by = by if now - missed <= rules.notice else None
        running = [contact for contact in self._contacts.values() if contact.running(now)]
        if len(running) < len(self._contacts):
            self._forget_replaced(now, running)
        for contact in self._contacts.values():
            found.obstacles.append(contact.obstacle(now))
            if contact.name not in self._proven:
                found.obstacles += self._at_its_start(contact)
        for contact in running:
            if not contact.beacon.still:
                found.moving = True
                found.untimed = contact.name if contact.latency == math.inf else found.untimed
            if contact.name == rules.name:
                found.twin = True
            elif contact.member:
                self._count_in(now, contact, found)
        if unheard or found.late or len(running) < len(self._contacts):
            members = (c.name for c in self._contacts.values() if c.member)
            heard = {rules.name, *(contact.name for contact in running)} - set(found.late)
            found.silent = sorted({*unheard, *members} - heard)
        return found

    def next_to_name(self, now: float, silent: list[str]) -> Sighting | None:
        """Return the one among the `silent` whose turn it is."""
        if not silent:
            return None
        self._named += 1
        name = silent[self._named % len(silent)]
        last = (c.obstacle(now) for c in reversed(self._contacts.values()) if c.name == name)
        known = next(last, None) or self._unheard.places.get(name) or Obstacle(0j, LARGEST)
        return Sighting(checksum(name), known.centre, known.doubt)

    def next_answer(self, now: float) -> Sighting | None:
        """Return where a robot is that another has missed, if this one hears it."""
        while self._asked:
            del self._asked[name := next(iter(self._asked))]
            if contact := self._running(now, name):
                at = contact.obstacle(now, for_good=True)
                return Sighting(checksum(name), at.centre, at.doubt)
        return None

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
            if one.name == rules.name
            or any(o.name == one.name and one.heard > o.first + _OVERLAP for o in running[k + 1 :])
        }
        if twins:
            yield f"more than one robot is named {listed(sorted(twins))}, or a recording is playing"
        if old := [_number(contact.beacon) for contact in running if not contact.beacon.name]:
            yield f"hears {listed(old)} from another release of shsvl_ros"
        current = [contact for contact in running if contact.beacon.name]
        if strangers := sorted({contact.name for contact in current if not contact.member}):
            yield f"keeps clear of {listed(strangers)}, not in its scenario"
        for k, part in enumerate(DIGESTS):
            other = [c for c in current if c.beacon.digests[k] != rules.digests[k]]
            if names := sorted({contact.name for contact in other if contact.member}):
                yield f"the scenario of {listed(names)} has other {part} than its own"
                if k == 0:  # all else then differs too
                    current = [contact for contact in current if contact not in other]

    def _running(self, now: float, name: str) -> Contact | None:
        return next((c for c in self._contacts.values() if c.name == name and c.running(now)), None)

    def _hear_of_others(self, now: float, contact: Contact) -> None:
        beacon, unheard = contact.beacon, self._unheard
        if beacon.silent and (name := unheard.name_of(beacon.silent)):
            if name != self._rules.name:
                unheard.hear_missed(name, beacon.silent)
                self._asked[name] = None
            elif not beacon.still:
                self._missed = (now, contact.name)
        name = beacon.seen and unheard.name_of(beacon.seen)
        if beacon.seen and name and name != self._rules.name and name in unheard.team:
            self._asked.pop(name, None)
            if not self._running(now, name):
                self._contacts = {s: c for s, c in self._contacts.items() if c.name != name}
                unheard.hear_seen(name, beacon.seen)

    def _meet(self, now: float, beacon: Beacon) -> Contact:
        kept = {*self._rules.names, *self._unheard.team}
        if len(self._contacts) >= len(kept) + _MOST_STRANGERS:
            latest = {c.name: s for s, c in self._contacts.items() if c.name in kept}
            spare = self._contacts.keys() - latest.values()
            del self._contacts[min(spare, key=lambda session: self._contacts[session].heard)]
        contact = Contact(self._rules, self.name_of(beacon), now, beacon)
        self._contacts[beacon.session] = contact
        return contact

    def _forget_replaced(self, now: float, running: list[Contact]) -> None:
        """Forget each silent process whose name a running one now has."""
        taken = {self._rules.name, *(contact.name for contact in running)}
        self._contacts = {
            session: c
            for session, c in self._contacts.items()
            if c.name not in taken or c.running(now)
        }

    def _at_its_start(self, contact: Contact) -> list[Obstacle]:
        """Return a robot's start, if a pose that has never been put to the test says otherwise."""
        number = self._rules.numbers.get(contact.name)
        start = None if number is None else self._rules.starts[number]
        if start and abs(start.position - contact.beacon.position) > 0.6:
            return [Obstacle(start.position, 0.3)]
        return []

    def _count_in(self, now: float, contact: Contact, found: Survey) -> None:
        found.heard.append(contact)
        if contact.beacon.unshaped:
            found.unshaped.add(contact.name)
        if LATE < contact.latency < math.inf:
            found.late.append(contact.name)
        elif contact.latency <= LATE and now - contact.heard <= self._rules.notice:
            found.latency = max(found.latency or 0.0, contact.latency)


def _number(beacon: Beacon) -> str:
    return f"robot number {beacon.robot + 1}"
