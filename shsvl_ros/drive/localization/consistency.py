"""The motion consistency check: the measured pose must follow the commands.

Over each of several sliding windows, the measured motion must match the commanded motion, for some
lag that a healthy base may have. It may fall short, since wheels slip, and it may be noisy.
Rotation is compared separately. The commanded speed is integrated along the measured headings, so
that slip in a turn does not look like an error of position.
"""

import cmath
import math
from collections import deque
from typing import NamedTuple

from shsvl_ros.drive.localization import constants as tuned
from shsvl_ros.drive.localization.command_log import CommandLog, Totals
from shsvl_ros.drive.localization.noise import Noise
from shsvl_ros.drive.parameters import LEAST_BRAKING
from shsvl_ros.drive.pose import Pose, wrap
from shsvl_ros.drive.settings import Drive

# The suspected causes, as a robot's complaint words them.
FROZEN = "the pose is frozen or the robot is stuck"
STALE = "the pose is stale, and comes late or is frozen"
SHORT = "the robot is stuck or cannot reach drive.max_speed, or the pose is in the wrong unit"


class _Sample(NamedTuple):
    """A reading, with running sums. `commanded` and `expected` have an entry for each lag."""

    pose: Pose
    skew: float
    heading: float
    """The measured yaw since the first sample, unwrapped, in radians."""
    commanded: tuple[Totals, ...]
    expected: tuple[complex, ...]
    """The commanded displacement since the first sample, along the measured headings."""


class _Window(NamedTuple):
    """The motion between two samples. `moved` and `rotated` are measured, the rest commanded."""

    moved: complex
    expected: complex
    metres: float
    rotated: float
    angle: float
    turned: float
    jitter: float
    """Seconds by which the interval between their stamps differs from that between arrivals."""


class MotionConsistencyCheck:
    """Compares readings with the commands in `log`."""

    def __init__(self, log: CommandLog, noise: Noise, drive: Drive) -> None:
        self._log, self._noise, self._drive = log, noise, drive
        self._axle_offset = tuned.AXLE_OFFSET * drive.radius
        self._samples: deque[_Sample] = deque(maxlen=tuned.WINDOWS[-1] + 1)
        self._errors = [0.0] * len(tuned.LAGS)
        self._best = 0
        self._failing = False
        self._idle = math.inf  # Seconds for which the command had been zero at the last reading.
        self._time = self._resumed = -math.inf

    @property
    def lag(self) -> float:
        """The lag that has fitted the readings best, in seconds."""
        return tuned.LAGS[self._best]

    def catching_up(self, now: float) -> bool:
        """Return whether readings have resumed too recently to tell whether they are on time."""
        return now < self._resumed + tuned.CATCH_UP_TIME

    def restart(self) -> None:
        """Empty the windows, so that only later readings are checked."""
        self._samples.clear()
        self._failing = False

    def add(self, time: float, reading: Pose, skew: float) -> str | None:
        """Take a reading. Return the suspected cause if it and the one before fail the check."""
        samples, idle = self._samples, self._log.idle(time)
        judged, self._idle = self._idle > tuned.LAGS[-1], idle
        if idle > tuned.AT_REST and judged:  # A robot at rest may be pushed or carried.
            if idle < tuned.IDLE_RESTART and samples and self.same(reading, samples[-1].pose):
                return None
            if self.catching_up(time):
                return STALE
            self.restart()
            commanded = (self._log.totals(time),) * len(tuned.LAGS)
        else:
            commanded = tuple([self._log.totals(time - lag) for lag in tuned.LAGS])
        if not samples:
            samples.append(_Sample(reading, skew, 0.0, commanded, (0j,) * len(tuned.LAGS)))
            return None
        last = samples[-1]
        rotation = wrap(reading.yaw - last.pose.yaw)
        way = cmath.rect(1.0, last.pose.yaw + rotation / 2)
        steps = zip(last.expected, last.commanded, commanded, strict=True)
        expected = tuple(so_far + way * (new.metres - old.metres) for so_far, old, new in steps)
        samples.append(_Sample(reading, skew, last.heading + rotation, commanded, expected))
        self._time = time
        self._fit_lag()
        if idle > tuned.AT_REST:
            # The readings had stopped, so this one alone must show all the motion since.
            self._resumed = time
            return self._check_window(1)
        suspicion = next(filter(None, map(self._check_window, tuned.WINDOWS)), None)
        self._failing, twice = suspicion is not None, self._failing
        return suspicion if twice else None

    def same(self, one: Pose, other: Pose) -> bool:
        """Return whether two readings differ by no more than the tolerance and the noise."""
        gaps = zip(one.gap(other), tuned.TOLERANCE, self._noise.margin, strict=True)
        return all(gap <= slack + margin for gap, slack, margin in gaps)

    def shortfall(self, readings: int = tuned.WINDOWS[2]) -> tuple[complex, float]:
        """Return commanded minus measured displacement and rotation, over the last `readings`."""
        if len(self._samples) < 2:
            return 0j, 0.0
        window = self._window(readings, self._best)
        return window.expected - window.moved, window.angle - window.rotated

    def _ends(self, readings: int) -> tuple[_Sample, _Sample]:
        return self._samples[max(-readings - 1, -len(self._samples))], self._samples[-1]

    def _window(self, readings: int, lag: int) -> _Window:
        first, last = self._ends(readings)
        before, after = first.commanded[lag], last.commanded[lag]
        return _Window(
            last.pose.position - first.pose.position,
            last.expected[lag] - first.expected[lag],
            after.metres - before.metres,
            last.heading - first.heading,
            after.angle - before.angle,
            after.turned - before.turned,
            min(abs(last.skew - first.skew), tuned.MAX_JITTER),
        )

    def _fit_lag(self) -> None:
        first, last = self._ends(tuned.SHORT_WINDOW)
        moved, rotated = last.pose.position - first.pose.position, last.heading - first.heading
        for lag in range(len(tuned.LAGS)):
            expected = last.expected[lag] - first.expected[lag]
            angle = last.commanded[lag].angle - first.commanded[lag].angle
            error = abs(moved - expected) ** 2 + (tuned.LAG_FIT_LEVER * (rotated - angle)) ** 2
            capped = min(error, tuned.LAG_FIT_CAP)
            self._errors[lag] = tuned.LAG_FIT_DECAY * self._errors[lag] + capped
        self._best = min(range(len(tuned.LAGS)), key=self._errors.__getitem__)

    def _check_window(self, readings: int) -> str | None:
        best = self._window(readings, self._best)
        # Readings that do not change at all have no noise, so they get no margin for it.
        margin, turn_margin = self._noise.margin if best.moved or best.rotated else (0.0, 0.0)
        margin += best.jitter * self._drive.max_speed
        turn_margin += best.jitter * self._drive.max_turn
        drives, turns = self._distance_matches(best, margin), _turn_matches(best, turn_margin)
        if not (drives and turns):
            windows = [self._window(readings, lag) for lag in range(len(tuned.LAGS))]
            drives = any(self._distance_matches(window, margin) for window in windows)
            turns = any(_turn_matches(window, turn_margin) for window in windows)
        if not (drives and turns) and self._is_frozen(margin, turn_margin):
            return FROZEN
        if not turns:
            return _diagnose_turn(self._window(readings, 0), tuned.TOLERANCE[1] + turn_margin)
        return None if drives else _diagnose_distance(best, tuned.TOLERANCE[0] + margin)

    def _is_frozen(self, margin: float, turn_margin: float) -> bool:
        """Return whether the last few readings are almost identical."""
        last = self._window(tuned.SHORT_WINDOW, self._best)
        return (
            abs(last.moved) <= tuned.FROZEN_MOTION[0] + margin / 3
            and abs(last.rotated) <= tuned.FROZEN_MOTION[1] + turn_margin / 2
        )

    def _distance_matches(self, window: _Window, margin: float) -> bool:
        length = abs(window.expected)
        moved = window.moved * length / window.expected if length else window.moved
        curve = tuned.CURVE_ALLOWANCE * (window.metres - length)
        along = _beyond(moved.real, length, tuned.DISTANCE_RATIOS)
        across = max(abs(moved.imag) - tuned.SIDEWAYS_DRIFT * window.metres, 0.0)
        room = tuned.TOLERANCE[0] + margin + curve + self._axle_offset * min(window.turned, 2.0)
        if math.hypot(along, across) > room and moved.real > length:
            along = max(along - self._overshoot(), 0.0)
        return math.hypot(along, across) <= room

    def _overshoot(self) -> float:
        """Return the metres by which a fast base may overrun its commands while it brakes."""
        speed = self._log.top_speed(since=self._time - tuned.BRAKING_MEMORY)
        braking_time = speed / max(LEAST_BRAKING, self._drive.max_acceleration)
        return speed * max(braking_time - tuned.LAGS[-1], 0.0) / 2


def _turn_matches(window: _Window, margin: float) -> bool:
    reversed_ = window.turned - abs(window.angle)
    room = (
        tuned.TOLERANCE[1]
        + margin
        + tuned.REVERSAL_ALLOWANCE * reversed_
        + tuned.YAW_DRIFT * window.metres
    )
    return _beyond(window.rotated, window.angle, tuned.TURN_RATIOS) <= room


def _beyond(value: float, whole: float, shares: tuple[float, float]) -> float:
    """Return how far `value` is from the range between two shares of `whole`."""
    low, high = shares if whole >= 0 else shares[::-1]
    return max(low * whole - value, value - high * whole, 0.0)


def _diagnose_turn(window: _Window, margin: float) -> str:
    if abs(window.rotated) <= margin:
        return FROZEN
    if window.rotated * window.angle < 0 and abs(window.angle) > margin:
        return "the pose is mirrored, since it turns the other way"
    return "the pose's yaw is turned or in the wrong unit, or the base cannot reach drive.max_turn"


def _diagnose_distance(window: _Window, margin: float) -> str:
    if abs(window.moved) <= min(margin, abs(window.expected) / 4) or not window.moved:
        return FROZEN
    if abs(cmath.phase(window.moved * window.expected.conjugate())) > tuned.WRONG_DIRECTION:
        return "the pose is turned or mirrored, since it moves another way than it faces"
    if abs(window.moved) > abs(window.expected):
        return "the pose is in the wrong unit, since it moves too far"
    return SHORT
