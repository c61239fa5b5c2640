"""A simulated differential-drive base."""

import math
from collections import deque
from collections.abc import Sequence
from random import Random

from shsvl_ros.drive.places import honeycomb, nearest_free
from shsvl_ros.drive.pose import Command, Pose
from shsvl_ros.drive.rules import spacing
from shsvl_ros.drive.settings import Drive, Simulator

GROUND_TRUTH = "ground_truth"
"""The topic, in a robot's namespace, on which a simulator gives its true pose in the world."""
WATCHDOG = 0.5
"""Seconds for which a base drives on once its commands have stopped."""
_STEP = 0.02
"""Seconds over which a base that is gaining or losing speed is taken to hold it."""


class Base:
    """Does what it is told, as `settings` let it, until the command is `WATCHDOG` old.

    `pose` is where it truly is, and `velocity` how its wheels turn. `grip` is the share of their
    speed, and of their turn, that it makes good; it may be reassigned.
    """

    def __init__(self, pose: Pose, settings: Simulator) -> None:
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
            end = until if steady else min(until, self._now + _STEP)
            seconds, self._now = end - self._now, end
            if not steady:
                self.velocity = Command(
                    _towards(speed, self._wanted.speed, self._limits[0] * seconds),
                    _towards(turn, self._wanted.turn, self._limits[1] * seconds),
                )
                speed, turn = (speed + self.velocity.speed) / 2, (turn + self.velocity.turn) / 2
            if speed or turn:
                self.pose = self.pose.after(
                    Command(speed * self.grip[0], turn * self.grip[1]), seconds
                )


def _towards(value: float, wanted: float, step: float) -> float:
    return min(max(wanted, value - step), value + step)


def as_read(pose: Pose, settings: Simulator, dice: Random) -> Pose:
    """Return `pose` with the simulated sensor's noise."""
    if not (settings.noise or settings.yaw_noise):
        return pose
    spreads = (settings.noise, settings.noise, settings.yaw_noise)
    return Pose(*map(dice.gauss, pose, spreads))


def standing_places(
    drive: Drive, starts: Sequence[tuple[float, float, float] | None]
) -> list[Pose]:
    """Return where a simulator puts each robot: at its start, or else apart, near the others."""
    known = [complex(*start[:2]) for start in starts if start]
    centre = sum(known) / len(known) if known else 0j
    taken = [(point, spacing(drive)) for point in known]
    poses = []
    for start, spot in zip(starts, honeycomb(len(starts), 3 * spacing(drive)), strict=True):
        if start is None:
            point = nearest_free(centre + spot, taken, drive.clearance)
            taken.append((point, spacing(drive)))
            start = (point.real, point.imag, 0.0)
        poses.append(Pose(*start))
    return poses
