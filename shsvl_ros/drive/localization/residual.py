"""The residual: how far the measured motion lies outside all that the motion model allows.

Each of the model's equations gives an interval, when its parameters range over the hypotheses, the
gains and the offsets that are still allowed. The residual is the distance from the measured motion
to those intervals. It is tested over several sliding windows, and must stay within the tolerance
and the noise. A window that passes is also what the model learns from.
"""

import cmath
import math
import operator
from bisect import bisect_right
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from shsvl_ros.common.arrays import Array
from shsvl_ros.drive.localization import constants as tuned
from shsvl_ros.drive.localization.command_log import CommandLog, Totals
from shsvl_ros.drive.localization.model import SPEED, TURN, Actuators, TrackedPoint
from shsvl_ros.drive.localization.sensor import Noise
from shsvl_ros.drive.pose import Pose, wrap
from shsvl_ros.drive.settings import Drive

_TIME = operator.attrgetter("seconds")


class Motion(NamedTuple):
    """The motion over an interval. A sample holds the motion from the start up to its reading."""

    seconds: float
    skew: float
    """The change in arrival − stamp, in seconds: how far `seconds` may be wrong."""
    moved: complex
    """The measured along + i·across, in metres."""
    rotation: float
    """The measured rotation, in radians."""
    travel: Array
    """The integrals S and A of each hypothesis."""
    driven: float
    """The commanded metres."""
    turned: float
    """The commanded radians, with turns in both directions counted as positive."""
    unsteered: float
    """Metres commanded at speeds that a wheel may not obey, so that the base may veer."""

    def since(self, earlier: "Motion") -> "Motion":
        """Return the motion from the sample `earlier` to this one."""
        return Motion._make(map(operator.sub, self, earlier))


class Mismatch(NamedTuple):
    """A window whose residual is too large."""

    moved: complex
    rotation: float
    expected: tuple[float, float]
    """The metres and the radians that the best hypothesis predicts."""
    in_rotation: bool
    """Whether the rotation is at fault. Otherwise only the displacement is."""
    slack: tuple[float, float]
    """The metres and the radians that were allowed for the tolerance and the noise."""
    still: bool
    """Whether the last few readings are almost identical."""


class ResidualTest:
    """Tests one robot's readings against the commands in `log`, and teaches the model."""

    def __init__(self, drive: Drive, log: CommandLog, noise: Noise) -> None:
        self.actuators, self.point = Actuators(drive, log), TrackedPoint(drive)
        self.step = Pose()
        """The motion of the tracked point that the model predicted for the last reading."""
        self.pace = (0.0, 0.0)
        """The metres and the radians that have lately been commanded per reading."""
        self.followed = 0.0
        """The net metres forwards that the readings have shown. The owner may reset it."""
        self._drive, self._log, self._noise = drive, log, noise
        self._tolerance = max(tuned.TOLERANCE[0], tuned.SIZE_TOLERANCE * drive.radius)
        self._samples: list[Motion] = []
        self._windows: dict[float, Motion] = {}  # By length, as of the last sample.
        self._reading, self._commanded = Pose(), Totals()
        self._failing, self._repeats, self._learned_at = False, 0, -math.inf

    def restart(self) -> None:
        """Empty the windows, so that only later readings are tested."""
        self._samples, self._failing = [], False

    def add(self, time: float, reading: Pose, skew: float, strict: bool) -> Mismatch | None:
        """Take a reading, and return the mismatch if it and the one before both fail.

        A robot at rest may be pushed or carried, so its readings are tested only if `strict`.
        """
        before = self.actuators.travel
        self.actuators.advance(time)
        if self._samples and not (self.actuators.moving or strict):
            self.step, self.pace, rested = Pose(), (0.0, 0.0), time - self._samples[-1].seconds
            if rested < tuned.WINDOWS[-1] and self._noise.same(reading, self._reading):
                return None
            self.restart()
        self._predict_step(self.actuators.travel - before)
        then = self._samples[-1].seconds if self._samples else time
        self._sample(time, reading, skew)
        if len(self._samples) < 2:
            return None
        self._windows = {seconds: self._window(seconds) for seconds in tuned.WINDOWS}
        windows, recent = self._windows.values(), self._windows[tuned.WINDOWS[0]]
        share = (time - then) / max(recent.seconds, tuned.WINDOWS[0])
        self.pace = recent.driven * share, recent.turned * share
        mismatch = next(filter(None, map(self._test, windows)), None)
        self._failing, twice = mismatch is not None, self._failing
        if not mismatch and time - self._learned_at >= tuned.LEARNING_PERIOD:
            self._learned_at = time
            self._learn(self._windows[tuned.LEARNING_WINDOW])
            for window in takewhile(self._is_still, windows):
                self._watch_for_stall(window)
        return mismatch if twice else None

    def shortfall(self, seconds: float) -> tuple[complex, float]:
        """Return the commanded minus the measured motion of the axle, over one of the `WINDOWS`.

        The displacement is in the robot's own frame.
        """
        if len(self._samples) < 2:
            return 0j, 0.0
        window, lag = self._windows[seconds], self.actuators.response.lag
        end = self._samples[-1].seconds - lag
        driven = self._log.net(end)[SPEED] - self._log.net(end - window.seconds)[SPEED]
        expected = self.actuators.predicted(window.travel)
        return driven - self._of_axle(window), expected[TURN] - window.rotation

    def _predict_step(self, travel: Array) -> None:
        metres, radians = self.actuators.predicted(travel)
        half = cmath.rect(1.0, radians / 2)
        step = metres * half + self.point.offset * (half * half - 1)
        self.step = Pose(step.real, step.imag, radians)

    def _sample(self, time: float, reading: Pose, skew: float) -> None:
        samples, travel, commanded = self._samples, self.actuators.travel, self._log.totals(time)
        if samples:
            last, rotation = samples[-1], wrap(reading.yaw - self._reading.yaw)
            chord = reading.position - self._reading.position
            arc = rotation / 2 / math.sin(rotation / 2) if rotation else 1.0
            step = chord * cmath.rect(arc, -self._reading.yaw - rotation / 2)
            self.followed += step.real + self.point.offset.imag * rotation
            sums = last.moved + step, last.rotation + rotation
            unsteered = last.unsteered + self._unsteered(commanded, time - last.seconds)
        else:
            sums, unsteered = (0j, 0.0), 0.0
        if samples and reading == self._reading:
            self._repeats += 1
        else:  # A pose that was frozen may have caught up, so no window may begin at a repeat.
            del samples[max(len(samples) - self._repeats, 1) :]
            self._repeats = 0
        samples.append(
            Motion(time, skew, *sums, travel, commanded.driven, commanded.turned, unsteered)
        )
        self._reading, self._commanded = reading, commanded
        del samples[: self._first_of(tuned.WINDOWS[-1])]

    def _unsteered(self, commanded: Totals, seconds: float) -> float:
        """Return the metres of the last step at which a wheel was asked for too much or little."""
        driven = commanded.driven - self._commanded.driven
        rim = (commanded.turned - self._commanded.turned) * self._drive.radius
        if driven - rim < tuned.DEADBAND * seconds and self.actuators.response.deadband:
            return driven
        return min(max(driven + rim - self.actuators.reached * seconds, 0.0), driven)

    def _first_of(self, seconds: float) -> int:
        start = self._samples[-1].seconds - seconds + tuned.READING_JITTER
        return max(bisect_right(self._samples, start, key=_TIME) - 1, 0)

    def _window(self, seconds: float) -> Motion:
        return self._samples[-1].since(self._samples[self._first_of(seconds)])

    def _of_axle(self, window: Motion) -> complex:
        return window.moved - 1j * self.point.offset * window.rotation

    def _test(self, window: Motion) -> Mismatch | None:
        drive, actuators, moved = self._drive, self.actuators, self._of_axle(window)
        metres, radians = expected = actuators.predicted(window.travel)
        if (
            abs(moved - metres) <= self._tolerance
            and abs(window.rotation - radians) <= tuned.TOLERANCE[1]
        ):
            return None  # The best hypothesis usually fits, which saves looking at the others.
        # Readings that do not change at all have no noise, so they get no margin for it.
        metres, radians = self._noise.margin if window.moved or window.rotation else (0.0, 0.0)
        jitter = min(abs(window.skew), tuned.MAX_JITTER)
        slack = (
            self._tolerance + metres + jitter * drive.max_speed,
            tuned.TOLERANCE[1] + radians + jitter * drive.max_turn,
        )
        if not any(exceeds := self._exceeds(window, *actuators.bounds(window.travel), slack)):
            return None
        last = self._window(tuned.STILL_WINDOW)
        still = abs(last.moved) <= slack[0] / 10 and abs(last.rotation) <= slack[1] / 10
        return Mismatch(moved, window.rotation, expected, exceeds[TURN], slack, still)

    def _exceeds(
        self, window: Motion, least: list[float], most: list[float], slack: tuple[float, float]
    ) -> tuple[bool, bool]:
        """Return whether the displacement and the rotation are beyond a range of S and A."""
        moved, radius = self._of_axle(window), self._drive.radius
        driven = max(window.driven, most[SPEED], -least[SPEED])
        along = _outside(moved.real, least[SPEED], most[SPEED], window.driven, tuned.SPEED_GAINS)
        across = max(abs(moved.imag) - tuned.SIDEWAYS_SLIP * driven, 0.0)
        lever = max(self.point.error, tuned.AXLE_PLAY * radius) * abs(window.rotation)
        turn = _outside(window.rotation, least[TURN], most[TURN], window.turned, tuned.TURN_GAINS)
        veer = tuned.YAW_SLIP * driven + window.unsteered / radius
        return math.hypot(along, across) > slack[0] + lever, turn > slack[1] + veer

    def _learn(self, window: Motion) -> None:
        """Weigh the window by the noise, and by how much an error in its duration would matter."""
        noise, actuators, rotation = self._noise, self.actuators, window.rotation
        jitter = abs(window.skew) + tuned.TIMING_ERROR
        share = jitter / max(window.seconds, jitter)
        position = 2 * noise.metres**2 + tuned.MODEL_ERROR[0] ** 2
        along = position + (share * window.driven) ** 2 + (self.point.error * rotation / 2) ** 2
        yaw = 2 * noise.radians**2 + tuned.MODEL_ERROR[1] ** 2 + (share * window.turned) ** 2
        forwards = self._of_axle(window).real
        surely = min(abs(forwards) - noise.margin[0], window.driven)
        actuators.reached = max(actuators.reached, surely / max(window.seconds, tuned.WINDOWS[0]))
        measured = np.array([[forwards], [rotation]])
        actuators.learn(window.travel, measured, np.array([[along], [yaw]]))
        if abs(rotation) > noise.margin[1] + tuned.MODEL_ERROR[1]:
            least, most = actuators.bounds(window.travel)
            slip = tuned.OFFSET_SLIP * max(window.driven, most[SPEED], -least[SPEED])
            driven = actuators.predicted(window.travel)[SPEED]
            self.point.learn(window.moved - driven, rotation, position + slip**2)

    @property
    def _stillness(self) -> tuple[float, float]:
        """The metres and the radians within which the readings show no motion."""
        metres, radians = self._noise.margin
        return metres + tuned.STALL[0], radians + tuned.STALL[1]

    def _is_still(self, window: Motion) -> bool:
        metres, radians = self._stillness
        return abs(window.moved) <= metres and abs(window.rotation) <= radians

    def _watch_for_stall(self, window: Motion) -> None:
        """Find a deadband, if every allowed base would clearly have moved in a still `window`."""
        wheel = window.driven + window.turned * self._drive.half_axle
        bounds = zip(*self.actuators.bounds(window.travel), self._stillness, strict=True)
        if wheel < tuned.DEADBAND * window.seconds and any(
            max(least, -most) > tuned.STALL_FACTOR * limit for least, most, limit in bounds
        ):
            self.actuators.note_stall(wheel / window.seconds)


def _outside(
    value: float, least: float, most: float, total: float, gains: tuple[float, float]
) -> float:
    """Return how far `value` is from any gain times any integral from `least` to `most`.

    `total` is the integral of the absolute command. The part of it that cancels out may have had
    one gain in one direction and another gain in the other.
    """
    low, high = gains
    beyond = max(min(low * least, high * least) - value, value - max(low * most, high * most))
    cancelled = max(total - max(most, -least), 0.0)
    return max(beyond - cancelled * (high - low) / 2, 0.0)
