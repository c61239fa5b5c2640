"""The test manoeuvre by which a robot finds out whether a doubted pose is correct again."""

from shsvl_ros.drive.localization import constants as tuned
from shsvl_ros.drive.localization.command_log import CommandLog
from shsvl_ros.drive.localization.model import Actuators
from shsvl_ros.drive.pose import Command, Pose, wrap


class Probe:
    """A half turn on the spot, which a round robot may always make, and then `run` metres ahead.

    A pose that is frozen, late or mirrored fails during the turn, before the robot has gone
    anywhere. Each run leads back the way that the robot came, so failed probes do not carry it
    away. The `PoseGuard` ends a probe early if the residual is too large during it.
    """

    def __init__(self, log: CommandLog, run: float, top: Command, actuators: Actuators) -> None:
        self.run = run
        self.passed: bool | None = None
        """None while the probe is under way, and False if it fell short or found no room."""
        self._log, self._actuators = log, actuators
        self._speed, self._turn = min(tuned.PROBE_SPEED, top.speed), min(tuned.PROBE_TURN, top.turn)
        self._yaw: float | None = None
        self._rotated, self._target_angle = 0.0, tuned.PROBE_ANGLE
        self._ends_at: float | None = None
        self._from = Pose()

    def command(self, now: float, pose: Pose, room: float) -> Command:
        """Return the next command, given the measured `pose` and the metres of `room` ahead."""
        self._rotated += wrap(pose.yaw - (pose.yaw if self._yaw is None else self._yaw))
        self._yaw = pose.yaw
        metres = self._log.totals(now).metres
        resting = self._log.idle(now) >= self._actuators.settling_time
        if self._ends_at is None:
            if self._rotated < self._target_angle:
                return Command(0.0, self._turn)
            if not resting:
                return Command()
            if self.run and room < self.run:  # The way is blocked, so try another heading.
                self._target_angle = self._rotated + tuned.PROBE_SEARCH_STEP
                self.passed = False if self._rotated > tuned.PROBE_MAX_ANGLE else None
                return Command()
            self._ends_at, self._from = metres + self.run, pose
        if metres < self._ends_at:
            self.passed = None if room > 0 else False
            return Command(self._speed if room > 0 else 0.0, 0.0)
        if resting:
            goal = self._from.compose(Pose(self.run))
            self.passed = not self.run or pose.gap(goal)[0] <= tuned.PROBE_MISS * self.run
        return Command()
