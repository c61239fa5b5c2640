"""The neighbour table: where every other robot may be, given the beacons that came.

A robot is within the region of its last beacon that is held, widened by a millimetre for each
version by which anyone knows that beacon to be out of date. No clock enters into that. A robot that
has died therefore stays in the region that it last announced, and one that nobody has heard stands
at its `start`. While a robot lacks news of one that it does not hear, the others relay beacons.

Timeouts serve only the diagnostics, and to tell a restarted robot from a duplicate of its name.
"""

import math
from collections import deque
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from shsvl_ros.common.arrays import Array
from shsvl_ros.common.duplicates import DuplicateNames
from shsvl_ros.common.wording import listed
from shsvl_ros.drive.neighbors.beacon import Beacon, Relay
from shsvl_ros.drive.parameters import (
    DIGESTS,
    EAGER_RELAYS,
    HEARTBEAT,
    MOST_STRANGERS,
    RELAYS,
    RESTART_OVERLAP,
    START_TOLERANCE,
    STEP,
    DriveRules,
)


class Region(NamedTuple):
    """Another robot's body is within `radius` of one of `points`. Its position is first."""

    points: Array
    radius: float
    beacon: Beacon | None = None
    """None for a robot that is only taken to stand at its `start`."""
    mobile: bool = False
    """Whether it is a teammate that takes a place and gives way."""
    lag: float = 0.0
    """The metres of `radius` that stand for beacons which this robot has missed."""


@dataclass(eq=False)
class Neighbor:
    """One other process. Times are on this robot's clock."""

    name: str
    beacon: Beacon
    met_at: float
    missed: int
    """How often others have reported a new beacon of it since one came directly."""
    radius: float = 0.0
    """The radius of the region that `beacon` announced."""
    extent: float = 0.0
    """The most metres by which that region reaches from the beacon's position."""
    heard_at: float = -math.inf
    """When a beacon last came directly."""
    advanced_at: float = -math.inf
    """When `latest` last rose."""
    latest: int = 0
    """Its highest version that anyone has reported."""
    direct: int = -1
    """Its highest version that came directly."""
    acknowledged: int = 0
    """This robot's highest version that it knows of."""
    relayed: tuple[int, float] = (0, -math.inf)
    """How often this robot has relayed its beacon, up to `EAGER_RELAYS`, and when it last did."""

    @property
    def lag(self) -> float:
        """The most metres by which its region has spread since `beacon`."""
        return (self.latest - self.beacon.version) / 1000


class NeighborTable:
    """One robot's knowledge of the others. `session` is that of its own beacons."""

    def __init__(self, rules: DriveRules, session: int) -> None:
        self.neighbors: dict[int, Neighbor] = {}
        """The other processes, by session."""
        self.team: Collection[str] = ()
        self.by_name: dict[str, Neighbor] = {}
        """For each name but this robot's own, the process that ran last, as of `update`."""
        self._teammates: list[Neighbor] = []
        self._indexed: list[Neighbor] = []  # The neighbours that `by_name` was made from.
        self._rules, self._session = rules, session
        self._timeout = rules.beacon_timeout
        self._never_heard = {n: at for n, at in rules.listed_starts.items() if n != rules.name}
        self._duplicates = DuplicateNames(rules.name, session, RESTART_OVERLAP)
        self._left_start: set[str] = set()
        self._forgotten: deque[int] = deque(maxlen=4 * MOST_STRANGERS)
        self._called_at = self._asked_at = self._lacked_at = -math.inf

    def name_of(self, beacon: Beacon) -> str:
        """Return what to call the sender. Other releases are known by their number alone."""
        rules = self._rules
        known = beacon.robot < len(rules.names) and beacon.robot != rules.index
        return beacon.name or (rules.names[beacon.robot] if known else _number(beacon))

    def hear(self, now: float, beacon: Beacon) -> None:
        """Take a beacon that came at `now`."""
        if not beacon.name and any(
            n.beacon.name and n.beacon.robot == beacon.robot and self.is_running(now, n)
            for n in self.neighbors.values()
        ):
            return  # A robot of this release sent it for the sake of an older one.
        if beacon.name and (old := self.neighbors.get(beacon.robot)) and not old.beacon.name:
            # Such a beacon came before the robot's first full one.
            del self.neighbors[beacon.robot]
        sender = self._file(now, beacon)
        if beacon.version > sender.direct or not beacon.name:
            sender.heard_at = sender.advanced_at = now
            sender.direct, sender.missed = beacon.version, 0
        self._called_at = now if beacon.calling else self._called_at
        self._asked_at = now if beacon.lagging else self._asked_at
        for relay in beacon.relayed:
            if self._is_news(relay) and relay.beacon:
                self._file(now, relay.beacon)
        neighbors, complete = self.neighbors, True
        for session, version in beacon.versions.items():
            if (other := neighbors.get(session)) is None:
                complete = complete and self._ignores(session)
            elif version > other.latest:
                other.latest, other.advanced_at, other.missed = version, now, other.missed + 1
        if complete:  # Otherwise the sender knows of a robot that could be anywhere.
            sender.acknowledged = max(sender.acknowledged, beacon.versions.get(self._session, 0))
        else:
            self._lacked_at = now

    def update(self, now: float, team: Collection[str]) -> None:
        """Take the optimizer's team. Of processes with one name, forget each that is silent."""
        known = [*self.neighbors.values()]
        if (team, known) == (self.team, self._indexed) and len(known) == len(self.by_name):
            return
        self.team, self._indexed = team, known
        latest_last = sorted(known, key=attrgetter("advanced_at"))
        self.by_name = {n.name: n for n in latest_last if n.name != self._rules.name}
        self._teammates = [neighbor for name, neighbor in self.by_name.items() if name in team]
        for neighbor in latest_last if len(latest_last) > len(self.by_name) else ():
            self._note_running(neighbor)
            silence = now - max(neighbor.advanced_at, neighbor.met_at)
            replaced = self.by_name.get(neighbor.name) is not neighbor
            if replaced and silence > self._patience(neighbor):
                self._forget(neighbor)

    def teammates(self) -> Sequence[Neighbor]:
        """Return the teammates of which a beacon had come by the last `update`."""
        return self._teammates

    def is_running(self, now: float, neighbor: Neighbor) -> bool:
        """Return whether anyone has heard a new beacon of it as lately as it promised one."""
        return now - neighbor.advanced_at <= self._patience(neighbor)

    def in_range(self, neighbor: Neighbor) -> bool:
        """Return False if others keep hearing it while this robot does not."""
        return neighbor.missed < self._rules.repeats

    def running(self, now: float) -> list[Neighbor]:
        """Return the neighbours that are running."""
        return [n for n in self.neighbors.values() if self.is_running(now, n)]

    def never_heard(self) -> list[str]:
        """Return the listed robots and the teammates of which no beacon has come."""
        if not self._rules.open:
            return [*self._never_heard]
        return sorted({*self._never_heard, *self.team} - {self._rules.name, *self.by_name})

    def has_duplicate(self, now: float) -> bool:
        """Return whether another process of this robot's name is running."""
        return self._rules.name in self._duplicates.names(now)

    def regions(
        self, near: complex = 0j, reach: float = math.inf, room: float = 0.0, berth: float = 0.0
    ) -> list[Region]:
        """Return where the robots may be that have some part within about `reach` of `near`.

        Each region is widened by `room` metres. A mobile teammate's is widened further, if `room`
        and its own margin come to less than `berth`.
        """
        reach += max(room, berth)
        found = [
            self._region(n, room, berth)
            for n in self.neighbors.values()
            if abs(n.beacon.position - near) - n.extent - n.lag < reach
        ]
        return found + self._regions_at_starts(near, reach, room)

    def immobile_regions(self) -> list[Region]:
        """Return those of the `regions` that are not `mobile`."""
        found = [self._region(n) for n in self.neighbors.values() if not self._is_mobile(n)]
        return found + self._regions_at_starts()

    def mobile_teammates(self) -> list[Beacon]:
        """Return the last beacon of each teammate that takes a place and gives way."""
        return [n.beacon for n in self.neighbors.values() if self._is_mobile(n)]

    def is_asked_to_give_way(self) -> bool:
        """Return whether some teammate's last beacon asks that of this robot."""
        own = self._session
        return any(n.beacon.asking and n.beacon.blocked_by == own for n in self._teammates)

    def called(self, now: float) -> bool:
        """Return whether some robot has lately asked for beacons at the full rate."""
        return now - self._called_at <= self._timeout

    def lagging(self, now: float) -> bool:
        """Return whether this robot needs relays: it knows of a beacon that will not come."""
        return now - self._lacked_at <= self._timeout or any(
            n.latest > n.beacon.version
            and (now - n.heard_at > self._patience(n) or not self.in_range(n))
            for n in self.neighbors.values()
        )

    def versions(self) -> dict[int, int]:
        """Return the acknowledgements for this robot's next beacon."""
        return {session: n.latest for session, n in self.neighbors.items() if n.beacon.name}

    def relays(self, now: float) -> tuple[Relay, ...]:
        """Return the beacons to relay, if some robot has asked for any.

        As in rumour spreading, those of robots that have just become known go first. The rest take
        turns.
        """
        if now - self._asked_at > self._timeout / 2:
            return ()
        held = (n for n in self.neighbors.values() if n.beacon.name)
        chosen = sorted(held, key=lambda n: n.relayed)[:RELAYS]
        for neighbor in chosen:
            neighbor.relayed = min(neighbor.relayed[0] + 1, EAGER_RELAYS), now
        return tuple(Relay.of(neighbor.beacon) for neighbor in chosen)

    def hears_other_release(self, now: float) -> bool:
        """Return whether a robot of another release is running."""
        return any(not n.beacon.name and self.is_running(now, n) for n in self.neighbors.values())

    def silent(self, now: float) -> list[str]:
        """Return the robots of this swarm whose beacons do not come directly."""
        members = [n for n in self.neighbors.values() if self._belongs(n)]
        heard = {n.name for n in members if now - n.heard_at <= self._patience(n)}
        return sorted(
            {*self.never_heard(), *(n.name for n in members)} - {self._rules.name, *heard}
        )

    def complaints(self, now: float) -> Iterator[str]:
        """Name duplicates, strangers, and robots with another file or release."""
        rules, running = self._rules, self.running(now)
        if duplicates := listed(self._duplicates.names(now)):
            yield f"more than one robot is named {duplicates}, or a recording is playing"
        if old := [_number(n.beacon) for n in running if not n.beacon.name]:
            yield f"hears {listed(old)} from another release of shsvl_ros"
        current = [n for n in running if n.beacon.name]
        if strangers := sorted({n.name for n in current if not self._belongs(n)}):
            yield f"keeps clear of {listed(strangers)}, not in its scenario"
        for k, part in enumerate(DIGESTS):
            differing = {n.name for n in current if n.beacon.digests[k] != rules.digests[k]}
            if names := sorted(differing.difference(strangers)):
                yield f"the scenario of {listed(names)} has other {part} than its own"
                if k == 0:  # With other robots, every other digest differs too.
                    current = [n for n in current if n.name not in differing]

    def _is_mobile(self, neighbor: Neighbor) -> bool:
        name = neighbor.beacon.name
        return neighbor.beacon.mobile and name in self.team and self.by_name.get(name) is neighbor

    def _region(self, neighbor: Neighbor, room: float = 0.0, berth: float = 0.0) -> Region:
        beacon, lag, mobile = neighbor.beacon, neighbor.lag, self._is_mobile(neighbor)
        extra = max(room, berth - beacon.margin) if mobile else room
        return Region(beacon.points, neighbor.radius + lag + extra, beacon, mobile, lag)

    def _regions_at_starts(
        self, near: complex = 0j, reach: float = math.inf, room: float = 0.0
    ) -> list[Region]:
        """Return the starts of the robots that were never heard, or whose poses may be wrong."""
        rules, starts = self._rules, [at for at in self._never_heard.values() if at is not None]
        for beacon in [n.beacon for n in self.neighbors.values() if n.name not in self._left_start]:
            start = rules.listed_starts.get(beacon.name)
            if start is not None and abs(start - beacon.position) > START_TOLERANCE:
                starts.append(start)
        radius = rules.largest.radius
        within = (at for at in starts if abs(at - near) < reach + radius)
        return [Region(np.array([at]), radius + room) for at in within]

    def _radius_of(self, beacon: Beacon) -> float:
        largest = self._rules.largest
        radius = (beacon.radius or largest.radius) + beacon.margin
        if not (beacon.name or beacon.still):  # A robot of another release reserves nothing.
            radius += largest.max_speed * (self._timeout + 0.5)
        return radius

    def _note_running(self, neighbor: Neighbor) -> None:
        if (beacon := neighbor.beacon).name and neighbor.advanced_at > -math.inf:
            patience = self._patience(neighbor)
            self._duplicates.hear(neighbor.advanced_at, beacon.name, beacon.session, patience)

    def _belongs(self, neighbor: Neighbor) -> bool:
        rules = self._rules
        return neighbor.name in rules.listed_starts or (rules.open and bool(neighbor.beacon.name))

    def _ignores(self, session: int) -> bool:
        return session == self._session or session in self._forgotten

    def _is_news(self, relay: Relay) -> bool:
        held = self.neighbors.get(relay.session)
        return relay.version > held.beacon.version if held else not self._ignores(relay.session)

    def _patience(self, neighbor: Neighbor) -> float:
        return self._timeout * (HEARTBEAT if neighbor.beacon.quiet else 1)

    def _file(self, now: float, beacon: Beacon) -> Neighbor:
        """Keep `beacon` if it is the newest of its sender."""
        if (neighbor := self.neighbors.get(beacon.session)) is None:
            self._make_room()
            neighbor = Neighbor(self.name_of(beacon), beacon, now, self._rules.repeats)
            neighbor.latest = beacon.version  # A relayed beacon may be a dead robot's last.
            self.neighbors[beacon.session] = neighbor
            self._never_heard.pop(neighbor.name, None)
        if beacon.version >= neighbor.beacon.version:
            neighbor.beacon, neighbor.radius = beacon, self._radius_of(beacon)
            length = max(STEP * len(beacon.path), abs(beacon.tip - beacon.position))
            neighbor.extent = neighbor.radius + length
        if beacon.version > neighbor.latest:
            neighbor.latest, neighbor.advanced_at = beacon.version, now
            neighbor.missed += 1  # If it came directly, `hear` resets the count.
        if not beacon.maybe_at_start and neighbor.name in self._rules.listed_starts:
            self._left_start.add(neighbor.name)
        return neighbor

    def _make_room(self) -> None:
        kept = {*self._rules.names, *self.team}
        if len(self.neighbors) >= len(kept) + MOST_STRANGERS:
            newest = {n.name: n for n in self.neighbors.values() if n.name in kept}
            spare = (n for n in self.neighbors.values() if newest.get(n.name) is not n)
            self._forget(min(spare, key=lambda n: n.advanced_at))

    def _forget(self, neighbor: Neighbor) -> None:
        del self.neighbors[neighbor.beacon.session]
        self._forgotten.append(neighbor.beacon.session)
        self._duplicates.keep({n.name for n in self.neighbors.values()})


def _number(beacon: Beacon) -> str:
    return f"robot number {beacon.robot + 1}"
