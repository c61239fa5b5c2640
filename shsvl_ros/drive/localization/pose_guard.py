"""Whether a robot's pose can be believed, and where the robot is if not.

A pose is in doubt for one of two reasons, and each has its own way back.

- It did not follow the commands. It is believed again once it follows a `Probe`.
- It jumped. A shifted pose follows commands as well as a true one does, so no probe can clear it.
  It is believed again when it returns to where the commands have led.

Everything here is in the frame of the readings.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

from shsvl_ros.drive.localization.command_log import CommandLog
from shsvl_ros.drive.localization.consistency import (
    AT_REST,
    FROZEN,
    LAGS,
    SHORT,
    STALE,
    MotionConsistencyCheck,
)
from shsvl_ros.drive.localization.jumps import Jump, Jumps
from shsvl_ros.drive.localization.noise import Noise, Smoother
from shsvl_ros.drive.localization.probe import Probe
from shsvl_ros.drive.localization.stamps import Stamps
from shsvl_ros.drive.pose import Command, Pose
from shsvl_ros.drive.settings import Drive

_FIRST_WAIT, _LONGEST_WAIT = 10.0, 120.0
"""Seconds before a probe, if the pose has not changed. The wait doubles with each alarm."""
_STEADY = 1.0
_LATEST = 5.0
"""Seconds after a stop within which a change in the pose is taken for its catching up."""


class Belief(NamedTuple):
    """The robot is within `uncertainty_radius` of `pose`. A `suspicion` stops it driving."""

    pose: Pose
    dead_reckoned: Pose
    """Another pose that it may have. It drives only where both have room."""
    uncertainty_radius: float = 0.0
    suspicion: str | None = None
    proven: bool = True
    """Whether the pose has ever been seen to follow a drive."""
    swing: float = 0.0
    """Radians that a lagging base has been told to turn, and has yet to."""
    spread: float = 0.0
    """Metres to allow for the noise in a sound pose."""

    def within(self, frame: Pose) -> "Belief":
        """Return the same in the world, in which the readings are zero at `frame`."""
        return Belief(frame.then(self.pose), frame.then(self.dead_reckoned), *self[2:])


@dataclass
class _Doubt:
    suspicion: str
    centre: complex
    radius: float
    run: float
    """Metres that a probe must drive."""
    probe_at: float
    resting: Pose | None = None
    probes: int = 0


class PoseGuard:
    """Watches one robot's readings. `home` is where they should begin, if that is known."""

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
        self._doubt: _Doubt | None = None
        self._proven = False
        self._wait, self._sound_at = _FIRST_WAIT, 0.0
        self._prompt = 0.0

    def stale(self, now: float) -> bool:
        """Return whether no reading has come for too long."""
        return now - self._time > self._drive.odom_timeout

    def told(self, now: float, command: Command) -> None:
        """Note what the wheels were told."""
        self._log.add(now, command)

    def add(self, time: float, reading: Pose, stamp: float, ours: bool) -> None:
        """Take a reading that came at `time`. `ours`: nobody else may drive the robot."""
        log, lag = self._log, self._consistency.lag
        self._stamps.add(time, stamp)
        if not ours or self._stamps.age <= self._drive.odom_timeout:
            if self._doubt and self._time - self._prompt > _STEADY:  # it has stopped being late
                self._doubt.probe_at = time + _STEADY
            self._prompt = time
        if jump := self._jumps.add(time, reading, self._stamps.skew, lag, ours):
            self._jump, self._jumped_at = (self._jump or jump)._replace(reset=jump.reset), time
            self._smoother.restart()
            self._end_probe(time)
        then, self._time = max(self._time, time - 1.0), time
        new, old = log.totals(time), log.totals(time - AT_REST)
        self._noise.add(reading, turning=new.turned - old.turned > 0.1 or self._jump is not None)
        share = (time - then) / AT_REST
        busy = (new.metres - old.metres) * share, (new.turned - old.turned) * share
        step = log.pose(time - lag).seen_from(log.pose(then - lag))
        self._pose = self._smoother.add(reading, step, busy)
        if self._jump:
            self._consistency.restart()
            self._forgive_jump(time, self._jump)
        elif self._doubt and not self.probe:
            self._watch_at_rest(time, self._doubt)
        elif suspicion := self._consistency.add(time, reading, self._stamps.skew):
            self._raise_alarm(time, suspicion)
        elif not self._doubt and old.metres > 0.25 + self._noise.margin[0]:
            self._proven = True

    def review(self, now: float, ours: bool, outside: str | None) -> Belief:
        """Return what to believe, and begin or end a probe. `outside` is another's suspicion."""
        late = self._time - self._prompt
        if not (self._doubt or self._jump) and (outside or late > 2 * _STEADY):
            # The readings may be sound. A turn shows that, and makes a localizer speak.
            self._doubt = _Doubt(outside or STALE, self._pose.position, self._reach(now), 0.0, now)
        if self._doubt:
            self._attend(now, self._doubt, ours, outside)
        pose = self._pose.after(self._log.last, min(now - self._time, self._drive.odom_timeout))
        if self._jump:
            pose, (radius, _) = self._jumps.reckon(self._jump, now)
            if not self._doubt:
                return Belief(pose, pose, radius, self._jump.suspicion, self._proven)
        if doubt := self._doubt:
            centre = Pose(doubt.centre.real, doubt.centre.imag, pose.yaw)
            suspicion = self._jump.suspicion if self._jump else outside or doubt.suspicion
            return Belief(centre, pose, doubt.radius, suspicion, self._proven)
        if late > 0 or self.stale(now) or self._consistency.catching_up(now):
            return Belief(pose, pose, self._reach(now), STALE, self._proven)
        swing = self._log.totals(now).angle - self._log.totals(now - self._consistency.lag).angle
        spread = 1.5 * self._noise.metres
        return Belief(pose, self._dead_reckoned(pose), 0.0, None, self._proven, swing, spread)

    @property
    def _run(self) -> float:
        """The metres that show, through the noise, whether a pose follows."""
        return 0.12 + 1.5 * self._noise.margin[0]

    def _dead_reckoned(self, pose: Pose) -> Pose:
        """Return where the robot is if its pose has begun to go wrong, too lately for an alarm."""
        (shift, turn), (margin, turn_margin) = self._consistency.shortfall(), self._noise.margin
        point = pose.position + (shift if abs(shift) > 0.01 + margin / 2 else 0)
        return Pose(
            point.real, point.imag, pose.yaw + (turn if abs(turn) > 0.1 + turn_margin / 2 else 0)
        )

    def _reach(self, now: float) -> float:
        """Return how far the robot may be from its last prompt reading, once it has stopped."""
        since = min(self._prompt, self._time) - self._drive.odom_timeout - LAGS[-1]
        return 0.05 + self._log.totals(now).metres - self._log.totals(since).metres

    def _raise_alarm(self, now: float, suspicion: str) -> None:
        shift, _ = self._consistency.shortfall(readings=40)
        coasting = self._log.totals(now).metres - self._log.totals(now - LAGS[-1]).metres
        radius = abs(shift) / 2 + coasting + 0.05 + self._noise.margin[0] / 2
        run = self._run
        if self._doubt is None:
            if self._log.totals(now).metres - self._sound_at > 2.0:
                self._wait = _FIRST_WAIT
            self._doubt = _Doubt(suspicion, self._pose.position + shift / 2, radius, run, now)
        elif (self._doubt.suspicion, suspicion) != (STALE, FROZEN):
            self._doubt.suspicion, self._doubt.run = suspicion, run
        self._end_probe(now, failed=True)

    def _end_probe(self, now: float, failed: bool = False) -> None:
        if self._doubt and (failed or self.probe):
            # A robot that went the wrong way would only do so again.
            harmless = self._doubt.suspicion in (FROZEN, SHORT, STALE) or not self._doubt.run
            self._doubt.probe_at = now + self._wait * (1 if harmless else 4)
            self._doubt.resting, self._wait = None, min(2 * self._wait, _LONGEST_WAIT)
        self.probe = None

    def _watch_at_rest(self, now: float, doubt: _Doubt) -> None:
        """Take a change in the pose of a robot that stands as a reason to look again."""
        idle = self._log.idle(now)
        if doubt.resting is None or idle < AT_REST:
            doubt.resting = self._pose
        elif not self._consistency.same(self._pose, doubt.resting):
            doubt.resting = self._pose
            doubt.radius = max(doubt.radius, abs(self._pose.position - doubt.centre))
            if idle < _LATEST:
                doubt.suspicion = STALE
            if idle >= _LATEST or not doubt.probes:
                doubt.probe_at = now + _STEADY

    def _forgive_jump(self, now: float, jump: Jump) -> None:
        if self._log.idle(now) < AT_REST or now - self._jumped_at < 2 * _STEADY:
            return
        if jump.reset and (any(self._log.totals(now)) or self._noise.in_position):
            return  # the new zero is off by however far the robot had moved, and by the noise
        pose, doubt = self._pose, self._doubt
        reckoned, bounds = self._jumps.reckon(jump, now)
        back = all(gap <= bound for gap, bound in zip(pose.gap(reckoned), bounds, strict=True))
        inside = doubt is not None and abs(pose.position - doubt.centre) <= doubt.radius + 0.05
        at_home = self._home is not None and (
            abs(pose.position - self._home)
            <= 0.3 + self._log.totals(now).metres
            < abs(jump.before.position - self._home)
        )
        # Whoever else drives the robot has a pose of their own, and we cannot tell where it went.
        theirs = not (self._drive.steers or jump.reset)
        if back or inside or theirs or (at_home and not self._proven):
            self._jump = None
            if doubt:
                doubt.centre = doubt.centre if back or inside else pose.position
                doubt.resting, doubt.probe_at = None, now + _STEADY
                doubt.run = doubt.run if back else doubt.run or self._run

    def _attend(self, now: float, doubt: _Doubt, ours: bool, outside: str | None) -> None:
        """Begin a probe if one is due, and draw the conclusion from one that is over."""
        if self.probe is None:
            if not (doubt.run or outside or self._jump or doubt.suspicion == STALE):
                self._doubt = None  # the localization has come back
            elif ours and now >= doubt.probe_at and not (self._jump or self.stale(now)):
                top = Command(self._drive.max_speed, self._drive.max_turn)
                self.probe = Probe(self._log, doubt.run, top)
                doubt.radius += doubt.run * (0.3 if doubt.probes else 1.0)
                doubt.probes += 1
                self._consistency.restart()
        elif self.probe.passed and not outside:
            if self._time > self._prompt:
                self._stamps.dismiss()
            self.probe = self._doubt = None
            self._prompt, self._sound_at = self._time, self._log.totals(now).metres
        elif self.probe.passed is not None or not ours or self.stale(now):
            self._end_probe(now)
