"""The one check on a pose: that it follows the commands.

Over each of several windows, the motion that was read must match the motion that was commanded, for
some lag that a sound base may have. It may fall short, as wheels slip, and it may be noisy. Turns
are compared by themselves, and speed is added up along the headings that were read, so that slip in
a turn does not look like an error of position.
"""

import cmath
import math
from collections import deque
from typing import NamedTuple

from shsvl_ros.drive.localization.command_log import CommandLog, Totals
from shsvl_ros.drive.localization.noise import Noise
from shsvl_ros.drive.pose import Pose, wrap
from shsvl_ros.drive.settings import Drive

LAGS = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5)
"""Seconds from a command to its effect on the pose."""
AT_REST = 0.7
"""Seconds after its last command by which any sound base stands."""
SLACK = (0.03, 0.1)
"""Metres and radians that are never worth an alarm."""

FROZEN = "the pose is frozen or the robot is stuck"
STALE = "the pose is stale, and comes late or is frozen"
SHORT = "the robot is stuck or cannot reach drive.max_speed, or the pose is in the wrong unit"
_CATCHING_UP = 1.0
"""Seconds after a gap in the readings, within which motion that nobody asked for is old motion."""
_WINDOWS = (5, 10, 20, 40)
"""In readings, of which there are about ten a second."""
_SHARES, _TURN_SHARES = (0.6, 1.2), (0.5, 1.3)
_SIDEWAYS = 0.2
"""Metres for each metre driven."""
_VEER = 0.3
"""Radians for each metre driven."""


class _Sample(NamedTuple):
    """A reading, with sums from the first. The last two have an entry for each lag."""

    pose: Pose
    skew: float
    heading: float
    told: tuple[Totals, ...]
    expected: tuple[complex, ...]


class _Window(NamedTuple):
    """What was read, and what was commanded, between two samples."""

    moved: complex
    expected: complex
    metres: float
    swung: float
    angle: float
    turned: float
    jitter: float
    """Seconds by which their stamps are further apart, or nearer, than their arrivals."""


class MotionConsistencyCheck:
    """Compares readings with the commands in `log`."""

    def __init__(self, log: CommandLog, noise: Noise, drive: Drive) -> None:
        self._log, self._noise, self._drive = log, noise, drive
        self._eccentric = 0.2 * drive.radius  # a tracked point may be this far off the axle
        self._samples: deque[_Sample] = deque(maxlen=_WINDOWS[-1] + 1)
        self._errors = [0.0] * len(LAGS)
        self._best = 0
        self._failing = False
        self._idle = math.inf  # at the last reading
        self._resumed = -math.inf

    @property
    def lag(self) -> float:
        """The lag that has explained the readings best."""
        return LAGS[self._best]

    def catching_up(self, now: float) -> bool:
        """Return whether readings have resumed too lately to tell if they come on time."""
        return now < self._resumed + _CATCHING_UP

    def restart(self) -> None:
        """Judge only what comes from now on."""
        self._samples.clear()
        self._failing = False

    def add(self, time: float, reading: Pose, skew: float) -> str | None:
        """Take a reading, and return what to suspect if it, like the last, has not followed."""
        samples, idle = self._samples, self._log.idle(time)
        judged, self._idle = self._idle > LAGS[-1], idle
        if idle > AT_REST and judged:  # one that is pushed or carried has nothing to follow
            if idle < 5.0 and samples and self.same(reading, samples[-1].pose):
                return None
            if self.catching_up(time):
                return STALE
            self.restart()
            told = (self._log.totals(time),) * len(LAGS)
        else:
            told = tuple([self._log.totals(time - lag) for lag in LAGS])
        if not samples:
            samples.append(_Sample(reading, skew, 0.0, told, (0j,) * len(LAGS)))
            return None
        last = samples[-1]
        swing = wrap(reading.yaw - last.pose.yaw)
        way = cmath.rect(1.0, last.pose.yaw + swing / 2)
        steps = zip(last.expected, last.told, told, strict=True)
        expected = tuple(so_far + way * (new.metres - old.metres) for so_far, old, new in steps)
        samples.append(_Sample(reading, skew, last.heading + swing, told, expected))
        self._learn_lag()
        if idle > AT_REST:  # the readings had stopped, and this one must make up for them alone
            self._resumed = time
            return self._judge(1)
        suspicion = next(filter(None, map(self._judge, _WINDOWS)), None)
        self._failing, twice = suspicion is not None, self._failing
        return suspicion if twice else None

    def same(self, one: Pose, other: Pose) -> bool:
        """Return whether two readings could be of one pose."""
        gaps = zip(one.gap(other), SLACK, self._noise.margin, strict=True)
        return all(gap <= slack + margin for gap, slack, margin in gaps)

    def shortfall(self, readings: int = _WINDOWS[2]) -> tuple[complex, float]:
        """Return what the commands would add to the position and to the yaw that were last read."""
        if len(self._samples) < 2:
            return 0j, 0.0
        window = self._window(readings, self._best)
        return window.expected - window.moved, window.angle - window.swung

    def _ends(self, readings: int) -> tuple[_Sample, _Sample]:
        return self._samples[max(-readings - 1, -len(self._samples))], self._samples[-1]

    def _window(self, readings: int, lag: int) -> _Window:
        first, last = self._ends(readings)
        before, after = first.told[lag], last.told[lag]
        return _Window(
            last.pose.position - first.pose.position,
            last.expected[lag] - first.expected[lag],
            after.metres - before.metres,
            last.heading - first.heading,
            after.angle - before.angle,
            after.turned - before.turned,
            min(abs(last.skew - first.skew), 1.0),
        )

    def _learn_lag(self) -> None:
        first, last = self._ends(3)
        moved, swung = last.pose.position - first.pose.position, last.heading - first.heading
        for lag in range(len(LAGS)):
            expected = last.expected[lag] - first.expected[lag]
            angle = last.told[lag].angle - first.told[lag].angle
            error = abs(moved - expected) ** 2 + (0.2 * (swung - angle)) ** 2
            self._errors[lag] = 0.995 * self._errors[lag] + min(error, 0.01)
        self._best = min(range(len(LAGS)), key=self._errors.__getitem__)

    def _judge(self, readings: int) -> str | None:
        best = self._window(readings, self._best)
        # Readings that do not change at all have no noise to hide behind.
        margin, turn_margin = self._noise.margin if best.moved or best.swung else (0.0, 0.0)
        margin += best.jitter * self._drive.max_speed
        turn_margin += best.jitter * self._drive.max_turn
        drives, turns = self._drives(best, margin), _turns(best, turn_margin)
        if not (drives and turns):
            windows = [self._window(readings, lag) for lag in range(len(LAGS))]
            drives = any(self._drives(window, margin) for window in windows)
            turns = any(_turns(window, turn_margin) for window in windows)
        if not (drives and turns) and self._stands(margin, turn_margin):
            return FROZEN
        if not turns:
            return _name_turn(self._window(readings, 0), SLACK[1] + turn_margin)
        return None if drives else _name_drive(best, SLACK[0] + margin)

    def _stands(self, margin: float, turn_margin: float) -> bool:
        """Return whether the last few readings are all but the same."""
        last = self._window(3, self._best)
        return abs(last.moved) <= 0.003 + margin / 3 and abs(last.swung) <= 0.01 + turn_margin / 2

    def _drives(self, window: _Window, margin: float) -> bool:
        length = abs(window.expected)
        moved = window.moved * length / window.expected if length else window.moved
        curve = 0.4 * (window.metres - length)
        along = _beyond(moved.real, length, _SHARES)
        across = max(abs(moved.imag) - _SIDEWAYS * window.metres, 0.0)
        room = SLACK[0] + margin + curve + self._eccentric * min(window.turned, 2.0)
        return math.hypot(along, across) <= room


def _turns(window: _Window, margin: float) -> bool:
    reversed_ = window.turned - abs(window.angle)  # a base is slow to swing the other way
    room = SLACK[1] + margin + 0.6 * reversed_ + _VEER * window.metres
    return _beyond(window.swung, window.angle, _TURN_SHARES) <= room


def _beyond(value: float, whole: float, shares: tuple[float, float]) -> float:
    """Return how far `value` is from the range between two shares of `whole`."""
    low, high = shares if whole >= 0 else shares[::-1]
    return max(low * whole - value, value - high * whole, 0.0)


def _name_turn(window: _Window, margin: float) -> str:
    if abs(window.swung) <= margin:
        return FROZEN
    if window.swung * window.angle < 0 and abs(window.angle) > margin:
        return "the pose is mirrored, since it turns the other way"
    return "the pose's yaw is turned or in the wrong unit, or the base cannot reach drive.max_turn"


def _name_drive(window: _Window, margin: float) -> str:
    if abs(window.moved) <= min(margin, abs(window.expected) / 4) or not window.moved:
        return FROZEN
    if abs(cmath.phase(window.moved * window.expected.conjugate())) > 0.3:
        return "the pose is turned or mirrored, since it moves another way than it faces"
    if abs(window.moved) > abs(window.expected):
        return "the pose is in the wrong unit, since it moves too far"
    return SHORT
