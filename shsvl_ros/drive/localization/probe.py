"""How a robot whose pose is in doubt finds out whether it is sound again."""

import math

from shsvl_ros.drive.localization.command_log import CommandLog
from shsvl_ros.drive.localization.consistency import AT_REST
from shsvl_ros.drive.pose import Command, Pose, wrap

_SPEED, _TURN = 0.15, 1.2
_MISS = 0.45
"""The share of the run by which the pose may miss its end."""


class Probe:
    """A half turn on the spot, which a round robot may always make, and then `run` metres ahead.

    A pose that is frozen, late or mirrored fails during the turn, before the robot has gone
    anywhere. The run leads back the way that it came, so failed probes do not add up to a journey.
    Whoever watches the pose ends a probe that fails on the way.
    """

    def __init__(self, log: CommandLog, run: float, top: Command) -> None:
        self.run = run
        self.passed: bool | None = None
        """None while it is under way, and False if it fell short or found no room."""
        self._log = log
        self._speed, self._turn = min(_SPEED, top.speed), min(_TURN, top.turn)
        self._yaw: float | None = None
        self._swung, self._wanted = 0.0, math.pi - 0.3
        self._ends_at: float | None = None
        self._from = Pose()

    def command(self, now: float, pose: Pose, room: float) -> Command:
        """Return what to do, given the pose that is read and the metres that are free ahead."""
        self._swung += wrap(pose.yaw - (pose.yaw if self._yaw is None else self._yaw))
        self._yaw = pose.yaw
        metres, resting = self._log.totals(now).metres, self._log.idle(now) >= AT_REST
        if self._ends_at is None:
            if self._swung < self._wanted:
                return Command(0.0, self._turn)
            if not resting:
                return Command()
            if self.run and room < self.run:  # look further round
                self._wanted = self._swung + 0.5
                self.passed = False if self._swung > 3 * math.pi else None
                return Command()
            self._ends_at, self._from = metres + self.run, pose
        if metres < self._ends_at:
            self.passed = None if room > 0 else False
            return Command(self._speed if room > 0 else 0.0, 0.0)
        if resting:
            goal = self._from.then(Pose(self.run))
            self.passed = not self.run or pose.gap(goal)[0] <= _MISS * self.run
        return Command()
