"""A simulated differential-drive base."""

import math
from collections import deque
from collections.abc import Sequence
from random import Random
from typing import TYPE_CHECKING

import numpy as np

from shsvl_ros.drive.parameters import WATCHDOG, DriveRules
from shsvl_ros.drive.planning.floor import floor_of
from shsvl_ros.drive.planning.places import nearest_spots
from shsvl_ros.drive.pose import Command, Pose
from shsvl_ros.drive.settings import Drive, Simulator
from shsvl_ros.errors import InputError

if TYPE_CHECKING:
    from shsvl_ros.maps.building import Building

GROUND_TRUTH = "ground_truth"
"""The topic, in a robot's namespace, on which a simulator gives its true pose in the world."""
_APART = 3
"""Parking spacings between robots that have no `start`, where there is room."""
_STEP = 0.02
"""Seconds over which a base that is gaining or losing speed is taken to hold it."""
_WALLED_STEP = 0.05


class Base:
    """Does what it is told, as `settings` let it, until the command is `WATCHDOG` old.

    `pose` is where it truly is, and `velocity` how its wheels turn. `grip` is the share of their
    speed, and of their turn, that it makes good; it may be reassigned. The walls of a
    `building` stop it, and its wheels then slip.
    """

    def __init__(self, pose: Pose, settings: Simulator, building: "Building | None" = None) -> None:
        self._building = building
        self.least_gap = math.inf
        """From a wall, of all its moves; below zero, it has run into one."""
        self.pose, self.velocity = pose, Command()
        self.grip = (1 - settings.slip, 1 - settings.slip)
        self._lag = settings.lag
        self._limits = (settings.acceleration or math.inf, settings.turn_acceleration or math.inf)
        self._wanted, self._now = Command(), 0.0
        self._coming: deque[tuple[float, Command]] = deque()  # the last is always a stop

    def obey(self, command: Command) -> None:
        """Take a new command. One that is not finite stops the base."""
        due = self._now + self._lag
        if self._coming and self._coming[-1][0] >= due:
            self._coming.pop()
        self._coming.append((due, command if math.isfinite(sum(command)) else Command()))
        self._coming.append((due + WATCHDOG, Command()))
        self.advance(self._now)

    def advance(self, now: float) -> None:
        """Drive on until `now`."""
        while self._coming and self._coming[0][0] <= now:
            due, command = self._coming.popleft()
            self._roll(due)
            self._wanted = command
            if min(self._limits) == math.inf:
                self.velocity = command
        self._roll(now)

    def _roll(self, until: float) -> None:
        while self._now < until:
            speed, turn = self.velocity
            steady = self.velocity == self._wanted
            step = _WALLED_STEP if self._building and speed else math.inf
            end = min(until, self._now + (step if steady else _STEP))
            seconds, self._now = end - self._now, end
            if not steady:
                self.velocity = Command(
                    _towards(speed, self._wanted.speed, self._limits[0] * seconds),
                    _towards(turn, self._wanted.turn, self._limits[1] * seconds),
                )
                speed, turn = (speed + self.velocity.speed) / 2, (turn + self.velocity.turn) / 2
            if speed or turn:
                self._move(
                    self.pose.after(Command(speed * self.grip[0], turn * self.grip[1]), seconds)
                )

    def _move(self, to: Pose) -> None:
        if (building := self._building) and to.position != self.pose.position:
            gap = building.gap(to.position)
            self.least_gap = min(self.least_gap, gap)
            if gap < 0 and gap < building.gap(self.pose.position):
                to = self.pose._replace(yaw=to.yaw)
        self.pose = to


def _towards(value: float, wanted: float, step: float) -> float:
    return min(max(wanted, value - step), value + step)


def as_read(pose: Pose, settings: Simulator, dice: Random) -> Pose:
    """Return `pose` with the simulated sensor's noise."""
    if not (settings.noise or settings.yaw_noise):
        return pose
    spreads = (settings.noise, settings.noise, settings.yaw_noise)
    return Pose(*map(dice.gauss, pose, spreads))


def standing_places(
    drive: Drive,
    starts: Sequence[tuple[float, float, float] | None],
    building: "Building | None" = None,
) -> list[Pose]:
    """Return where a simulator puts each robot: at its start, or else apart, near the others."""
    known = np.array([complex(*start[:2]) for start in starts if start], dtype=complex)
    spots: list[complex] = []
    if missing := len(starts) - len(known):
        rules = DriveRules(drive, 0, ("",), (None,), building=building)
        centre = complex(known[0] if building else known.mean()) if len(known) else 0j
        for apart in (_APART * rules.spacing, rules.spacing):
            taken = known, np.full(len(known), apart)
            spots = nearest_spots(floor_of(rules), centre, missing, apart, taken).tolist()
            if len(spots) == missing:
                break
        else:
            raise InputError("there is no room to place the robots that have no `start`; give one")
    free = iter(spots)
    return [Pose(*start) if start else Pose((at := next(free)).real, at.imag) for start in starts]
