"""Whether a robot's pose can be believed, and where the robot is if not.

A pose is in doubt for one of two reasons, and each has its own recovery.

- It did not follow the commands. It is believed again once it follows a `Probe`.
- It jumped. A shifted pose follows commands as well as a true one does, so no probe can clear it.
  It is believed again when it returns to the dead-reckoned pose.

Everything here is in the frame of the readings.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

from shsvl_ros.drive.localization import constants as tuned
from shsvl_ros.drive.localization.command_log import CommandLog
from shsvl_ros.drive.localization.consistency import FROZEN, SHORT, STALE, MotionConsistencyCheck
from shsvl_ros.drive.localization.jumps import Jump, Jumps
from shsvl_ros.drive.localization.noise import Noise, Smoother
from shsvl_ros.drive.localization.probe import Probe
from shsvl_ros.drive.localization.stamps import Stamps
from shsvl_ros.drive.pose import Command, Pose
from shsvl_ros.drive.settings import Drive


class Belief(NamedTuple):
    """The robot is within `uncertainty_radius` of `pose`. A `suspicion` stops it driving."""

    pose: Pose
    dead_reckoned: Pose
    """The pose that the recent commands imply. The robot drives only where both poses have room."""
    uncertainty_radius: float = 0.0
    suspicion: str | None = None
    """The suspected fault in words, or None while the pose is trusted."""
    proven: bool = True
    """Whether the pose has ever been seen to follow the commands over some distance."""
    swing: float = 0.0
    """Radians that a lagging base has been commanded to turn, and has not yet turned."""
    spread: float = 0.0
    """Metres to allow for the noise in a trusted pose."""

    def within(self, frame: Pose) -> "Belief":
        """Return this belief in the world, given the world pose `frame` of the readings' origin."""
        return Belief(frame.compose(self.pose), frame.compose(self.dead_reckoned), *self[2:])


@dataclass
class _Alarm:
    """A pose in doubt. The robot is within `radius` metres of `centre`."""

    suspicion: str
    centre: complex
    radius: float
    run: float
    """Metres that a probe must drive."""
    probe_at: float
    """The earliest time for the next probe."""
    resting: Pose | None = None
    """The pose that was read at rest. A change from it brings the next probe forward."""
    probes: int = 0


class PoseGuard:
    """Checks one robot's readings. `home` is the position at which they should begin, if known."""

    def __init__(self, drive: Drive, home: complex | None) -> None:
        self.probe: Probe | None = None
        """The probe under way, whose commands the navigator should send."""
        self._drive, self._home = drive, home
        self._log, self._noise, self._stamps = CommandLog(), Noise(), Stamps()
        self._consistency = MotionConsistencyCheck(self._log, self._noise, drive)
        self._jumps = Jumps(drive, self._log, self._noise)
        self._smoother = Smoother(self._noise)
        self._time, self._pose = -math.inf, Pose()
        self._jump: Jump | None = None
        self._jumped_at = -math.inf
        self._alarm: _Alarm | None = None
        self._proven = False
        self._backoff, self._metres_at_recovery = tuned.FIRST_BACKOFF, 0.0
        self._on_time_at = 0.0

    def stale(self, now: float) -> bool:
        """Return whether no reading has come for too long."""
        return now - self._time > self._drive.odom_timeout

    def told(self, now: float, command: Command) -> None:
        """Note a command that was sent to the wheels."""
        self._log.add(now, command)

    def add(self, time: float, reading: Pose, stamp: float, in_control: bool) -> None:
        """Take a reading that came at `time`. `in_control` says that nobody else may drive."""
        log, lag = self._log, self._consistency.lag
        self._stamps.add(time, stamp)
        if not in_control or self._stamps.age <= self._drive.odom_timeout:
            if self._alarm and self._time - self._on_time_at > tuned.STEADY_TIME:
                # The readings were late and are on time again, so a probe may now pass.
                self._alarm.probe_at = time + tuned.STEADY_TIME
            self._on_time_at = time
        if jump := self._jumps.add(time, reading, self._stamps.skew, lag, in_control):
            self._jump, self._jumped_at = (self._jump or jump)._replace(reset=jump.reset), time
            self._smoother.restart()
            self._end_probe(time)
        then, self._time = max(self._time, time - 1.0), time
        new, old = log.totals(time), log.totals(time - tuned.AT_REST)
        turning = new.turned - old.turned > tuned.TURNING or self._jump is not None
        self._noise.add(reading, turning=turning)
        share = (time - then) / tuned.AT_REST
        recent_motion = (new.metres - old.metres) * share, (new.turned - old.turned) * share
        step = log.pose(time - lag).relative_to(log.pose(then - lag))
        self._pose = self._smoother.add(reading, step, recent_motion)
        if self._jump:
            self._consistency.restart()
            self._try_to_clear_jump(time, self._jump)
        elif self._alarm and not self.probe:
            self._watch_at_rest(time, self._alarm)
        elif suspicion := self._consistency.add(time, reading, self._stamps.skew):
            self._raise_alarm(time, suspicion)
        elif not self._alarm and old.metres > tuned.PROVING_DISTANCE + self._noise.margin[0]:
            self._proven = True

    def review(self, now: float, in_control: bool, outside: str | None) -> Belief:
        """Return the current belief, and begin or end a probe.

        `in_control` is true if nobody else may drive the robot. `outside` is a fault that the
        `Locator` suspects.
        """
        late = self._time - self._on_time_at
        if not (self._alarm or self._jump) and (outside or late > 2 * tuned.STEADY_TIME):
            # A probe with no run is enough: a turn tests the readings, and makes AMCL update.
            self._alarm = _Alarm(
                outside or STALE, self._pose.position, self._blind_distance(now), 0.0, now
            )
        if self._alarm:
            self._manage_probe(now, self._alarm, in_control, outside)
        pose = self._pose.after(self._log.last, min(now - self._time, self._drive.odom_timeout))
        if self._jump:
            pose, (radius, _) = self._jumps.reckon(self._jump, now)
            if not self._alarm:
                return Belief(pose, pose, radius, self._jump.suspicion, self._proven)
        if alarm := self._alarm:
            centre = Pose(alarm.centre.real, alarm.centre.imag, pose.yaw)
            suspicion = self._jump.suspicion if self._jump else outside or alarm.suspicion
            return Belief(centre, pose, alarm.radius, suspicion, self._proven)
        if late > 0 or self.stale(now) or self._consistency.catching_up(now):
            return Belief(pose, pose, self._blind_distance(now), STALE, self._proven)
        swing = self._log.totals(now).angle - self._log.totals(now - self._consistency.lag).angle
        spread = tuned.SPREAD * self._noise.metres
        return Belief(pose, self._dead_reckoned(pose), 0.0, None, self._proven, swing, spread)

    @property
    def _probe_run(self) -> float:
        """The metres that a probe must drive for its motion to show through the noise."""
        return tuned.PROBE_RUN + tuned.PROBE_RUN_PER_NOISE * self._noise.margin[0]

    def _dead_reckoned(self, pose: Pose) -> Pose:
        """Return where the robot is if its pose has begun to fail, too recently for an alarm."""
        (shift, turn), (margin, turn_margin) = self._consistency.shortfall(), self._noise.margin
        point = pose.position + (shift if abs(shift) > tuned.MIN_SHORTFALL[0] + margin / 2 else 0)
        return Pose(
            point.real,
            point.imag,
            pose.yaw + (turn if abs(turn) > tuned.MIN_SHORTFALL[1] + turn_margin / 2 else 0),
        )

    def _blind_distance(self, now: float) -> float:
        """Return the most metres that the robot can have driven since its last timely reading."""
        since = min(self._on_time_at, self._time) - self._drive.odom_timeout - tuned.LAGS[-1]
        return tuned.RADIUS_MARGIN + self._log.totals(now).metres - self._log.totals(since).metres

    def _raise_alarm(self, now: float, suspicion: str) -> None:
        shift, _ = self._consistency.shortfall(readings=tuned.WINDOWS[-1])
        coasting = self._log.totals(now).metres - self._log.totals(now - tuned.LAGS[-1]).metres
        radius = abs(shift) / 2 + coasting + tuned.RADIUS_MARGIN + self._noise.margin[0] / 2
        run = self._probe_run
        if self._alarm is None:
            if (
                self._log.totals(now).metres - self._metres_at_recovery
                > tuned.BACKOFF_RESET_DISTANCE
            ):
                self._backoff = tuned.FIRST_BACKOFF
            self._alarm = _Alarm(suspicion, self._pose.position + shift / 2, radius, run, now)
        elif (self._alarm.suspicion, suspicion) != (STALE, FROZEN):
            self._alarm.suspicion, self._alarm.run = suspicion, run
        self._end_probe(now, failed=True)

    def _end_probe(self, now: float, failed: bool = False) -> None:
        if self._alarm and (failed or self.probe):
            harmless = self._alarm.suspicion in (FROZEN, SHORT, STALE) or not self._alarm.run
            self._alarm.probe_at = now + self._backoff * (
                1 if harmless else tuned.WRONG_WAY_BACKOFF
            )
            self._alarm.resting, self._backoff = None, min(2 * self._backoff, tuned.MAX_BACKOFF)
        self.probe = None

    def _watch_at_rest(self, now: float, alarm: _Alarm) -> None:
        """Bring the next probe forward if the pose changes at rest, since it may have recovered."""
        idle = self._log.idle(now)
        if alarm.resting is None or idle < tuned.AT_REST:
            alarm.resting = self._pose
        elif not self._consistency.same(self._pose, alarm.resting):
            alarm.resting = self._pose
            alarm.radius = max(alarm.radius, abs(self._pose.position - alarm.centre))
            if idle < tuned.LATE_MOTION_TIME:
                alarm.suspicion = STALE
            if idle >= tuned.LATE_MOTION_TIME or not alarm.probes:
                alarm.probe_at = now + tuned.STEADY_TIME

    def _try_to_clear_jump(self, now: float, jump: Jump) -> None:
        """Trust the pose again if the robot is at rest, and the pose is where the robot can be."""
        if self._log.idle(now) < tuned.AT_REST or now - self._jumped_at < 2 * tuned.STEADY_TIME:
            return
        if jump.reset and (any(self._log.totals(now)) or self._noise.in_position):
            return  # The new origin is off by the distance driven before, and by the noise.
        pose, alarm = self._pose, self._alarm
        reckoned, bounds = self._jumps.reckon(jump, now)
        back = all(gap <= bound for gap, bound in zip(pose.gap(reckoned), bounds, strict=True))
        inside = (
            alarm is not None
            and abs(pose.position - alarm.centre) <= alarm.radius + tuned.RADIUS_MARGIN
        )
        at_home = self._home is not None and (
            abs(pose.position - self._home)
            <= tuned.HOME_TOLERANCE + self._log.totals(now).metres
            < abs(jump.before.position - self._home)
        )
        # If another node steers, its commands are unknown, so there is no dead reckoning to trust.
        theirs = not (self._drive.steers or jump.reset)
        if back or inside or theirs or (at_home and not self._proven):
            self._jump = None
            if alarm:
                alarm.centre = alarm.centre if back or inside else pose.position
                alarm.resting, alarm.probe_at = None, now + tuned.STEADY_TIME
                alarm.run = alarm.run if back else alarm.run or self._probe_run

    def _manage_probe(
        self, now: float, alarm: _Alarm, in_control: bool, outside: str | None
    ) -> None:
        """Begin a probe if one is due. When one ends, clear the alarm or schedule the next."""
        if self.probe is None:
            if not (alarm.run or outside or self._jump or alarm.suspicion == STALE):
                self._alarm = None  # The localizer has recovered.
            elif in_control and now >= alarm.probe_at and not (self._jump or self.stale(now)):
                top = Command(self._drive.max_speed, self._drive.max_turn)
                self.probe = Probe(self._log, alarm.run, top)
                alarm.radius += alarm.run * (tuned.REPEAT_PROBE_GROWTH if alarm.probes else 1.0)
                alarm.probes += 1
                self._consistency.restart()
        elif self.probe.passed and not outside:
            if self._time > self._on_time_at:
                self._stamps.dismiss()
            self.probe = self._alarm = None
            self._on_time_at, self._metres_at_recovery = self._time, self._log.totals(now).metres
        elif self.probe.passed is not None or not in_control or self.stale(now):
            self._end_probe(now)
