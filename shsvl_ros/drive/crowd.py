"""Where the other robots may be, given the beacons that came and those that did not.

Each is somewhere in a disc around its last beacon. The disc grows as fast as that robot could have
driven, so lost beacons cost room and speed, not safety. Safety rests on one assumption: of
`repeats` beacons in a row from a running robot, one is heard. After a longer silence the robot is
taken for dead, and its disc stays for good. One never heard is taken to stand at its start.

In case the silent robot is running after all, each beacon names one of them in turn, with its last
known position. A robot that hears itself named waits, and one that has just started learns where
the dead lie.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from shsvl_ros.drive.base import WATCHDOG
from shsvl_ros.drive.beacon import HEARTBEAT, Beacon
from shsvl_ros.drive.rules import DriveRules

_LATENCY = 0.15
"""Seconds from a pose being measured to its beacon being heard."""


class Obstacle(NamedTuple):
    """Another robot, whose centre is within `doubt` of `centre`."""

    centre: complex
    doubt: float = 0.0
    still: bool = True


class Crowd:
    """One robot's knowledge of the rest."""

    def __init__(self, rules: DriveRules) -> None:
        self._rules = rules
        self._others = [i for i in range(len(rules.names)) if i != rules.index]
        self._last = {i: Beacon(i, at.position) for i in self._others if (at := rules.starts[i])}
        self._heard: dict[int, float] = {}
        self._patience = rules.notice
        self._called = -math.inf
        self._missed = (-math.inf, 0)  # when, and by whom
        self._turn = 0

    def hear(self, now: float, beacons: Sequence[Beacon]) -> None:
        """Take in another robot's message: its own beacon, and any that it passes on."""
        sender = beacons[0]
        self._last[sender.robot], self._heard[sender.robot] = sender, now
        if sender.calling:
            self._called = now
        for named in beacons[1:]:
            if named.robot == self._rules.index:
                if not sender.still:
                    self._missed = (now, sender.robot)
            elif named.robot not in self._heard:
                self._last[named.robot] = named

    def obstacles(self, now: float) -> list[Obstacle]:
        """Return every robot whose position is known at all."""
        found = []
        for robot, last in self._last.items():
            if last.still:
                found.append(Obstacle(last.position))
            elif (age := now - self._heard.get(robot, -math.inf)) <= self._patience:
                found.append(Obstacle(last.position, self._reach(last, age + _LATENCY), False))
            else:
                found.append(Obstacle(last.position, self._reach(last, self._patience + WATCHDOG)))
        return found

    def never_heard(self) -> list[int]:
        """Return the robots from which no beacon has come."""
        if len(self._heard) == len(self._others):
            return []
        return [robot for robot in self._others if robot not in self._heard]

    def silent(self, now: float) -> list[int]:
        """Return the robots taken for dead, those never heard among them."""
        patience = (self._patience, self._patience * HEARTBEAT)
        return [
            robot
            for robot in self._others
            if robot not in self._heard
            or now - self._heard[robot] > patience[self._last[robot].still]
        ]

    def next_to_name(self, now: float) -> list[Beacon]:
        """Return the last beacon of the silent robot whose turn it is, if there is any."""
        known = [self._last[robot] for robot in self.silent(now) if robot in self._last]
        self._turn += 1
        return [known[self._turn % len(known)]] if known else []

    def called(self, now: float) -> bool:
        """Return whether a robot that has just started is waiting to hear the others."""
        return now - self._called <= self._patience

    def missed_by(self, now: float) -> int | None:
        """Return a moving robot that has lately said it does not hear this one."""
        when, robot = self._missed
        return robot if now - when <= self._patience else None

    def _reach(self, last: Beacon, seconds: float) -> float:
        """Return how far the beacon's sender can have gone, at full acceleration."""
        top, gain = self._rules.cruise, self._rules.drive.max_acceleration
        speed = min(last.speed, top)
        rising = min(seconds, (top - speed) / gain)
        return (speed + gain * rising / 2) * rising + top * (seconds - rising)
