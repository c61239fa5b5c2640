"""A scenario's timed events: robots that leave or join, changed settings, partitions and calls."""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass

ACTIONS = ("leave", "join", "set", "scramble", "partition", "heal", "meet", "hold")


@dataclass(frozen=True)
class Event:
    """At `at` seconds from the start, `do` one of `ACTIONS` to `robots`, numbered from 0.

    `partition` cuts `robots` from the rest, `heal` ends every partition, and `set` changes
    whichever of `weight`, `loss` and `anchor` are given. `meet` calls the whole team, through
    `robots` if there are any. `hold` holds `robots` alone, or the whole team if there are none.
    In a robot's own copy of an event, `robots` are the keys by which that robot knows them.
    """

    at: float
    do: str
    robots: tuple[int, ...] = ()
    weight: float | None = None
    loss: float | None = None
    anchor: tuple[float, ...] | None = None

    @property
    def calls_team(self) -> bool:
        """Whether this is a call, which the robots pass on to each other."""
        return self.do == "meet" or (self.do == "hold" and not self.robots)


class Schedule:
    """Plays events in order, and tracks the robots that are `absent` and the partitions."""

    def __init__(self, events: Iterable[Event]) -> None:
        self._events = deque(sorted(events, key=lambda event: event.at))
        first: dict[int, str] = {}
        for event in self._events:
            if event.do in ("leave", "join"):
                for robot in event.robots:
                    first.setdefault(robot, event.do)
        self.absent = {robot for robot, action in first.items() if action == "join"}
        self.cuts: list[frozenset[int]] = []
        """One side of each partition that is in force."""

    def advance(self, now: float) -> list[Event]:
        """Play and return the events that are due by `now`."""
        played = []
        while self._events and self._events[0].at <= now:
            event = self._events.popleft()
            if event.do == "leave":
                self.absent.update(event.robots)
            elif event.do == "join":
                self.absent.difference_update(event.robots)
            elif event.do == "partition":
                self.cuts.append(frozenset(event.robots))
            elif event.do == "heal":
                self.cuts.clear()
            played.append(event)
        return played

    def separates(self, one: int, other: int) -> bool:
        """Return whether a partition lies between two robots."""
        return any((one in side) != (other in side) for side in self.cuts)
