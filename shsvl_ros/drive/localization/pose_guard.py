"""Whether a robot's pose can be believed, and where the robot is if not.

| From | When | To |
|---|---|---|
| `TRUSTED` | The residual is large, stamps stay late, or the localizer is suspect. | `DOUBTED` |
| `DOUBTED` | The time for a probe has come. | `PROBING` |
| `DOUBTED` | A frozen pose catches up at once, or a suspect localizer recovers. | `TRUSTED` |
| `PROBING` | The probe passes, or fails. | `TRUSTED`, `DOUBTED` |
| Any | The pose jumps. | `JUMPED` |
| `JUMPED` | The pose is back where the robot can be. | `TRUSTED`, or `DOUBTED` if it had been |

A shifted pose follows commands as well as a true one does, so no probe can clear a jump. A trusted
pose that is merely overdue stops the robot too, and needs no recovery.

Everything here is in the frame of the readings.
"""

import cmath
import math
from dataclasses import dataclass
from enum import Enum, auto
from operator import truediv
from typing import NamedTuple

from shsvl_ros.drive.localization import constants as tuned
from shsvl_ros.drive.localization.belief import Belief
from shsvl_ros.drive.localization.command_log import CommandLog
from shsvl_ros.drive.localization.diagnosis import FROZEN, STALE, cause_of_jump, cause_of_mismatch
from shsvl_ros.drive.localization.jumps import JumpTest, is_zero
from shsvl_ros.drive.localization.probe import Probe
from shsvl_ros.drive.localization.residual import Mismatch, ResidualTest
from shsvl_ros.drive.localization.sensor import Noise, Smoother, Stamps
from shsvl_ros.drive.parameters import TICK
from shsvl_ros.drive.pose import Command, Pose
from shsvl_ros.drive.settings import Drive


class Trust(Enum):
    """The guard's state. The module's table has the transitions."""

    TRUSTED = auto()
    DOUBTED = auto()
    PROBING = auto()
    JUMPED = auto()


@dataclass
class _Doubt:
    """A pose that must pass a probe. The robot is within `radius` metres of `centre`."""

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


class _Jump(NamedTuple):
    """A pose that has jumped from `before`. The robot is within `bounds` of `reckoned`."""

    suspicion: str
    before: Pose
    reckoned: Pose
    bounds: tuple[float, float]
    """Metres and radians."""
    time: float
    """When the pose last jumped."""
    to_zero: bool


class PoseGuard:
    """Checks one robot's readings. `home` is the position at which they should begin, if known."""

    def __init__(self, drive: Drive, home: complex | None) -> None:
        self.probe: Probe | None = None
        """The probe under way, whose commands the navigator should send."""
        self._drive, self._home = drive, home
        self._log, self._noise, self._stamps = CommandLog(), Noise(), Stamps()
        self._residual = ResidualTest(drive, self._log, self._noise)
        self._jumps = JumpTest(drive, self._log, self._noise, self._residual.point)
        self._smoother = Smoother(self._noise)
        self._time, self._pose = -math.inf, Pose()
        self._jump: _Jump | None = None
        self._doubt: _Doubt | None = None
        self._proven = self._may_coast = False
        self._trusted_from = 0.0  # The commanded metres at the last recovery.
        self._backoff = tuned.FIRST_BACKOFF
        self._on_time_at, self._resumed_at = 0.0, -math.inf

    @property
    def trust(self) -> Trust:
        """The present state."""
        if self._jump:
            return Trust.JUMPED
        return Trust.PROBING if self.probe else Trust.DOUBTED if self._doubt else Trust.TRUSTED

    def stale(self, now: float) -> bool:
        """Return whether no reading has come for too long."""
        return now - self._time > self._drive.odom_timeout

    def told(self, now: float, command: Command) -> None:
        """Note a command that was sent to the wheels."""
        self._log.add(now, command)

    def add(self, time: float, reading: Pose, stamp: float, in_control: bool) -> None:
        """Take a reading that came at `time`. `in_control` says that nobody else may drive."""
        log, residual = self._log, self._residual
        self._note_timing(time, stamp, in_control)
        since, before = self._jumps.changed_at, self._jumps.reading or reading
        if self._jumps.add(time, reading, self._stamps.skew, in_control):
            self._note_jump(time, since, before, reading)
        elif reading != before and self._has_caught_up(time, since, before, reading):
            self._doubt, self._resumed_at = None, time
            residual.restart()
        turning = log.idle(time) < tuned.AT_REST and (
            log.totals(time).turned - log.totals(time - tuned.AT_REST).turned > tuned.TURNING
        )
        self._noise.add(reading, turning=turning or self._jump is not None)
        trust = self.trust
        # A base may coast from another node's command until the robot has given one of its own.
        self._may_coast = not in_control or (self._may_coast and not any(log.last))
        if self._may_coast or trust in (Trust.DOUBTED, Trust.JUMPED):
            residual.restart()
        mismatch = residual.add(time, reading, self._stamps.skew, self._just_resumed(time))
        self._pose = self._smoother.add(reading, residual.step, residual.pace)
        if self._jump:
            self._await_return(time, self._jump)
        elif self._doubt and not self.probe:
            self._watch_at_rest(time, self._doubt)
        elif mismatch:
            self._note_mismatch(time, mismatch)
        elif trust is Trust.TRUSTED and not self._proven:
            self._try_to_prove(time)

    def review(self, now: float, in_control: bool, outside: str | None) -> Belief:
        """Return the current belief, and begin or end a probe.

        `in_control` is true if nobody else may drive the robot. `outside` is a fault that the
        `Locator` suspects.
        """
        late, pose = self._time - self._on_time_at, self._pose_at(now)
        if self.trust is Trust.TRUSTED and (outside or late > 2 * tuned.STEADY_TIME):
            # A probe with no run is enough: a turn tests the readings, and makes AMCL update.
            self._doubt = _Doubt(
                outside or STALE, pose.position, self._blind_distance(now), 0.0, now
            )
        if self._doubt:
            self._manage_probe(now, self._doubt, in_control, outside)
        jump, doubt, reckoned = self._jump, self._doubt, pose
        suspicion: str | None = None
        if doubt:
            reckoned = jump.reckoned if jump else pose
            pose, radius = Pose(doubt.centre.real, doubt.centre.imag, reckoned.yaw), doubt.radius
            suspicion = jump.suspicion if jump else outside or doubt.suspicion
        elif jump:
            pose = reckoned = jump.reckoned
            radius, suspicion = jump.bounds[0], jump.suspicion
        elif late > 0 or self.stale(now) or self._just_resumed(now):
            radius, suspicion = self._blind_distance(now), STALE
        else:
            reckoned, radius = self._dead_reckoned(pose), 0.0
        actuators, point = self._residual.actuators, self._residual.point
        overrun, swing = (0.0, 0.0) if suspicion else actuators.coasting(now)
        return Belief(
            pose,
            reckoned,
            radius,
            suspicion,
            self._proven,
            overrun=overrun,
            swing=swing,
            spread=0.0 if suspicion else tuned.SPREAD * self._noise.metres,
            response=actuators.response,
            calibrating=self._calibrating(now),
            offset=point.offset,
        )

    def _try_to_prove(self, now: float) -> None:
        """Count the pose as proven once it has followed its commands for long enough."""
        commanded = self._log.totals(now - tuned.AT_REST).driven - self._trusted_from
        least = tuned.PROVING_DISTANCE + self._noise.margin[0]
        if min(commanded, self._residual.followed) > least:
            self._proven, self._backoff = True, tuned.FIRST_BACKOFF

    def _calibrating(self, now: float) -> bool:
        """Return whether the axle is yet to be found. The search ends after a full turn."""
        if not self._drive.tracked or self._residual.point.known:
            return False
        return self._log.totals(now).turned * self._residual.actuators.response.turn_gain < math.tau

    def _pose_at(self, now: float) -> Pose:
        """Return the pose of the axle, carried forward from the last reading."""
        (speed, turn), residual = self._log.last, self._residual
        command = Command(speed, turn * residual.actuators.response.turn_gain)
        seconds = min(now - self._time, self._drive.odom_timeout)
        return residual.point.axle(self._pose).after(command, seconds)

    def _dead_reckoned(self, pose: Pose) -> Pose:
        """Return where the robot is if its pose has begun to fail, too recently for an alarm."""
        shift, turn = self._residual.shortfall(tuned.RECKONING_WINDOW)
        metres, radians = self._noise.margin
        shift = shift if abs(shift) > tuned.MIN_SHORTFALL[0] + metres / 2 else 0j
        turn = turn if abs(turn) > tuned.MIN_SHORTFALL[1] + radians / 2 else 0.0
        return pose.compose(Pose(shift.real, shift.imag, turn)) if shift or turn else pose

    def _blind_distance(self, now: float) -> float:
        """Return the most metres that the robot can have driven since its last timely reading."""
        since = min(self._on_time_at, self._time) - self._drive.odom_timeout
        return tuned.RADIUS_MARGIN + self._overrun(since, now)

    def _overrun(self, read_at: float, now: float) -> float:
        """Return the metres that a base may drive beyond a reading, if it is stopped `now`."""
        driven = self._log.totals(now).driven - self._log.totals(read_at - tuned.LAGS[-1]).driven
        speed = min(driven / tuned.LAGS[-1], self._drive.max_speed)
        return driven + speed**2 / (2 * self._residual.actuators.response.braking)

    def _just_resumed(self, now: float) -> bool:
        """Return whether readings have resumed too recently to tell whether they are on time."""
        return now < self._resumed_at + tuned.STEADY_TIME

    def _note_timing(self, time: float, stamp: float, in_control: bool) -> None:
        if self.stale(time) and self._log.idle(time) < time - self._time < math.inf:
            self._resumed_at = time  # The robot has driven during an outage.
        self._stamps.add(time, stamp)
        if not in_control or self._stamps.age <= self._drive.odom_timeout:
            if self._doubt and self._time - self._on_time_at > tuned.STEADY_TIME:
                # The readings were late and are on time again, so a probe may now pass.
                self._doubt.probe_at = time + tuned.STEADY_TIME
            self._on_time_at = time
        self._time = time

    def _has_caught_up(self, now: float, since: float, before: Pose, reading: Pose) -> bool:
        """Return whether a pose that was frozen has gone in one step to where the commands led.

        A tracker does so when it finds its markers again. A late pose gets there only by degrees.
        """
        doubt, axle = self._doubt, self._residual.point.axle
        if (
            self.trust is not Trust.DOUBTED
            or not doubt
            or doubt.probes
            or doubt.suspicion != FROZEN
        ):
            return False
        reckoned, _ = self._reckon(since, before, now)
        old, new = (
            max(map(truediv, reckoned.gap(axle(pose)), tuned.TOLERANCE))
            for pose in (before, reading)
        )
        return new + 1 < old / 2  # Both are in multiples of the tolerance.

    def _note_jump(self, now: float, since: float, before: Pose, reading: Pose) -> None:
        if self._jump is None:
            reckoned, bounds = self._reckon(since, before, now + TICK)
            self._jump = _Jump(cause_of_jump(before, reading), before, reckoned, bounds, now, False)
        self._jump = self._jump._replace(time=now, to_zero=is_zero(reading))
        self._smoother.restart()
        if self._doubt and self.probe:
            self._postpone(now, self._doubt)

    def _reckon(self, time: float, reading: Pose, stop: float) -> tuple[Pose, tuple[float, float]]:
        """Return where the robot will stand, from a `reading` and the commands until `stop`.

        The bounds on that pose's error, in metres and in radians, are returned with it.
        """
        log, actuators, (metres, radians) = self._log, self._residual.actuators, self._noise.margin
        start, (braking, swing) = time - actuators.response.lag, actuators.braking()
        old, new = log.totals(start), log.totals(stop)
        driven = new.driven - old.driven + abs(braking)
        turned = new.turned - old.turned + abs(swing)
        metres += tuned.RECKONING_ERROR[0] + (1 - tuned.SPEED_GAINS[0]) * driven
        radians += tuned.RECKONING_ERROR[1] + turned + tuned.YAW_SLIP * driven
        commanded = log.pose(stop).relative_to(log.pose(start)).compose(Pose(braking))
        return self._residual.point.axle(reading).compose(commanded), (metres, radians)

    def _await_return(self, now: float, jump: _Jump) -> None:
        """End the jump if the pose has held still where the robot can be."""
        commanded, doubt, pose = self._log.totals(now), self._doubt, self._pose_at(now)
        if now - jump.time < 2 * tuned.STEADY_TIME or self._log.idle(now) < tuned.AT_REST:
            return
        if jump.to_zero and (any(commanded) or self._noise.in_position):
            return  # The new origin is off by the distance driven before, and by the noise.
        gaps = zip(pose.gap(jump.reckoned), jump.bounds, strict=True)
        back = all(gap <= bound for gap, bound in gaps)
        inside = doubt and abs(pose.position - doubt.centre) <= doubt.radius + tuned.RADIUS_MARGIN
        initialized = self._home is not None and (
            abs(pose.position - self._home)
            <= tuned.HOME_TOLERANCE + commanded.driven
            < abs(jump.before.position - self._home)
        )
        # If another node steers, its commands are unknown, so there is no dead reckoning to trust.
        theirs = not (self._drive.steers or jump.to_zero)
        if back or inside or theirs or (initialized and not self._proven):
            self._jump = None
            if doubt:
                doubt.centre = doubt.centre if back or inside else pose.position
                doubt.resting, doubt.probe_at = None, now + tuned.STEADY_TIME
                doubt.run = doubt.run if back else self._probe_run

    @property
    def _probe_run(self) -> float:
        """The metres that a probe must drive for its motion to show through the noise."""
        return tuned.PROBE_RUN + tuned.PROBE_RUN_PER_NOISE * self._noise.margin[0]

    def _note_mismatch(self, now: float, mismatch: Mismatch) -> None:
        """Doubt the pose. The robot is where it reads, where its commands led, or in between."""
        doubt, suspicion = self._doubt, cause_of_mismatch(mismatch)
        if self._just_resumed(now) or (doubt and (doubt.suspicion, suspicion) == (STALE, FROZEN)):
            suspicion = STALE
        if doubt is None:
            self._residual.actuators.retract()
            pose = self._pose_at(now)
            shift = self._residual.shortfall(tuned.WINDOWS[-1])[0] * cmath.rect(0.5, pose.yaw)
            radius = abs(shift) + self._overrun(now, now) + tuned.RADIUS_MARGIN
            radius += self._noise.margin[0] / 2
            doubt = self._doubt = _Doubt(suspicion, pose.position + shift, radius, 0.0, now)
        doubt.suspicion, doubt.run = suspicion, self._probe_run
        self._postpone(now, doubt)

    def _postpone(self, now: float, doubt: _Doubt) -> None:
        """End any probe, and wait for twice as long as last time before the next."""
        self.probe, doubt.resting, doubt.probe_at = None, None, now + self._backoff
        self._backoff = min(2 * self._backoff, tuned.MAX_BACKOFF)

    def _watch_at_rest(self, now: float, doubt: _Doubt) -> None:
        """Bring the next probe forward if the pose changes at rest, since it may have recovered."""
        if doubt.resting is None or self._log.idle(now) < self._residual.actuators.settling_time:
            doubt.resting = self._pose
        elif not self._noise.same(self._pose, doubt.resting):
            doubt.resting, soon = self._pose, self._log.idle(now) < tuned.LATE_MOTION_TIME
            doubt.radius = max(doubt.radius, abs(self._pose_at(now).position - doubt.centre))
            doubt.suspicion = STALE if soon else doubt.suspicion
            if not (soon and doubt.probes):
                doubt.probe_at = now + tuned.STEADY_TIME

    def _manage_probe(
        self, now: float, doubt: _Doubt, in_control: bool, outside: str | None
    ) -> None:
        """Begin a probe if one is due. When one ends, trust the pose or schedule the next."""
        residual = self._residual
        if self.probe is None:
            if not (doubt.run or outside or self._jump or doubt.suspicion == STALE):
                self._doubt = None  # The localizer has recovered.
            elif in_control and now >= doubt.probe_at and not (self._jump or self.stale(now)):
                top = Command(self._drive.max_speed, self._drive.max_turn)
                self.probe = Probe(self._log, doubt.run, top, residual.actuators)
                doubt.radius += doubt.run * (tuned.REPEAT_PROBE_GROWTH if doubt.probes else 1.0)
                doubt.probes += 1
                residual.restart()
                residual.point.forget()  # The probe's turn finds the axle afresh.
        elif self.probe.passed and not outside:
            if self._time > self._on_time_at:
                self._stamps.dismiss()
            self.probe = self._doubt = None
            self._on_time_at, self._trusted_from = self._time, self._log.totals(now).driven
            # The fault may have misled the model, or a wrong model may have raised the alarm.
            self._proven, residual.followed = False, 0.0
            residual.actuators.forget()
        elif self.probe.passed is not None or not in_control or self.stale(now):
            self._postpone(now, doubt)
