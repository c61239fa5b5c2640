"""The motion model of a healthy base, and how its parameters are learned.

A command sets the speeds of two wheels, which answer it through this actuator model:

    command → lag → top speed → each wheel's acceleration limit → velocity

Over any interval, let S and A be the integrals of the speed and of the turn rate that
result. Let `along`, `across` and
`rotation` be the sums of the measured steps, each step taken in the robot's own frame. If the
tracked point is at (ox, oy) from the middle of the axle, then

    rotation = turn gain × A
    along    = speed gain × S − oy × rotation
    across   =                  ox × rotation

`Actuators` simulates a grid of actuator parameters side by side, and scores each against the
readings, as a multiple-model estimator does. The speed and the turn are scored apart, since many
bases limit them apart. The gains and the offset enter linearly, so least
squares gives them. The best hypothesis serves for control. The check is more lenient, and accepts
any hypothesis that the base has not yet outdone.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from shsvl_ros.common.arrays import Array
from shsvl_ros.drive.localization import constants as tuned
from shsvl_ros.drive.localization.belief import Response
from shsvl_ros.drive.localization.command_log import CommandLog
from shsvl_ros.drive.parameters import TICK, UNPROVEN_SPEED
from shsvl_ros.drive.pose import Pose
from shsvl_ros.drive.settings import Drive

SPEED, TURN = 0, 1
"""The rows of an array that has a column for each hypothesis."""
_LEAST_GAINS, _MOST_GAINS = np.array([tuned.SPEED_GAINS, tuned.TURN_GAINS]).T[:, :, None]


class _Grid(NamedTuple):
    """The parameters of every hypothesis. The first hypothesis is an ideal base."""

    lag_index: Array
    acceleration: Array
    top_speed: Array
    penalty: Array
    """The prior cost of each, so that noise alone does not make a base seem limited."""


@lru_cache(maxsize=4)
def _grid(max_speed: float) -> _Grid:
    tops = [math.inf]
    if max_speed > UNPROVEN_SPEED:
        tops += np.geomspace(UNPROVEN_SPEED, max_speed, tuned.TOP_SPEEDS, endpoint=False).tolist()
    rows = [
        (index, acceleration, top, tuned.LAG_PENALTY * lag + tuned.LIMIT_PENALTY * (top < math.inf))
        for index, lag in enumerate(tuned.LAGS)
        for acceleration in (math.inf, *(tuned.ACCELERATIONS if lag <= tuned.SLOW_LAG else ()))
        for top in tops
    ]
    return _Grid(*map(np.array, zip(*rows, strict=True)))


class Actuators:
    """Simulates every hypothesis under the commands in `log`."""

    def __init__(self, drive: Drive, log: CommandLog) -> None:
        self._log, self._max_speed, self._half_axle = log, drive.max_speed, drive.half_axle
        self._grid = _grid(drive.max_speed)
        self._to_wheels = np.array([[1, -drive.half_axle], [1, drive.half_axle]])
        self._from_wheels = np.linalg.inv(self._to_wheels)
        self._wheels = np.zeros((2, len(self._grid.penalty)))
        self.travel: Array = self._wheels.copy()
        """The integrals S and A since the start. It is replaced, and never changed in place."""
        self.moving = False
        """Whether a base that is `allowed` may have moved in the last `advance`."""
        self._time, self._commanded = -math.inf, np.zeros((2, len(tuned.LAGS)))
        self.forget()

    def forget(self) -> None:
        """Go back to knowing nothing of the base."""
        self.allowed: Array = np.ones(self._wheels.shape, dtype=bool)
        """The hypotheses that the base has not outdone. Any lag is always allowed."""
        self.obeyed = float(self._grid.top_speed.min())
        """The speed, in m/s, up to which every allowed hypothesis obeys."""
        self.best = [0, 0]
        """The likeliest hypothesis for the speed and for the turn."""
        self.gains, self.response = (1.0, 1.0), Response()
        self._gains: Array = np.ones(self._wheels.shape)
        # The least-squares sums Σ predicted² and Σ predicted × measured, with a prior gain of 1.
        self._squares = self._products = np.full(self._wheels.shape, tuned.GAIN_PRIOR**-2)

    @property
    def settling_time(self) -> float:
        """The seconds after its last command by which the base has stopped."""
        return (
            tuned.AT_REST
            + min(self._max_speed, self.response.top_speed) / self.response.acceleration
        )

    def advance(self, now: float) -> None:
        """Simulate up to `now`."""
        if self._log.idle(now) > now - self._time + tuned.LAGS[-1] and not self.moving:
            self._time = now
            return
        start = max(self._time, now - tuned.LONGEST_STEP)
        if start > self._time:
            self._commanded = self._totals(start)
        steps, self._time, before = math.ceil((now - start) / TICK - 0.5) or 1, now, self.travel
        for step in range(1, steps + 1 if now > start else 0):
            self._step(start + (now - start) * step / steps, (now - start) / steps)
        self.moving = now == start or bool((self.travel != before)[self.allowed].any())

    def predicted(self, travel: Array) -> tuple[float, float]:
        """Return the metres and the radians that the best hypothesis makes of some `travel`."""
        metres, radians = travel.item(SPEED, self.best[SPEED]), travel.item(TURN, self.best[TURN])
        return self.gains[SPEED] * metres, self.gains[TURN] * radians

    def bounds(self, travel: Array) -> tuple[list[float], list[float]]:
        """Return the least S and A, and the most, among the allowed hypotheses' `travel`."""
        least = np.where(self.allowed, travel, np.inf).min(axis=1)
        return least.tolist(), np.where(self.allowed, travel, -np.inf).max(axis=1).tolist()

    def braking(self, axis: int) -> float:
        """Return the metres or the radians in which the base stops, once its lag is over."""
        best = self.best[axis]
        if (acceleration := self._grid.acceleration.item(best)) == math.inf:
            return 0.0
        wheels = self._wheels[:, best]
        rolled = wheels * np.abs(wheels) / (2 * acceleration)
        return self.gains[axis] * float(self._from_wheels[axis] @ rolled)

    def swing(self, now: float) -> float:
        """Return the radians that the base would still turn if it were now told to stop."""
        lag = tuned.LAGS[self._grid.lag_index[self.best[TURN]]]
        pending = self._log.net(now)[TURN] - self._log.net(now - lag)[TURN] if lag else 0.0
        return self.gains[TURN] * pending + self.braking(TURN)

    def learn(self, travel: Array, measured: Array, variances: Array) -> None:
        """Score each hypothesis's `travel` over an interval against the `measured` column."""
        # What no hypothesis explains, such as a slip, is an outlier, and must rule none out.
        misfits = np.abs(self._gains * travel - measured).min(axis=1, keepdims=True)
        grid, weighted = self._grid, travel / (variances + misfits**2)
        self._squares = tuned.FORGETTING * self._squares + weighted * travel
        self._products = tuned.FORGETTING * self._products + weighted * measured
        gains = np.minimum(np.maximum(self._products / self._squares, _LEAST_GAINS), _MOST_GAINS)
        self._gains = gains
        costs = np.where(self.allowed, gains * (gains * self._squares - 2 * self._products), np.inf)
        likely = costs < costs.min(axis=1, keepdims=True) + tuned.RULED_OUT
        for limit in (grid.acceleration, grid.top_speed):
            self.allowed &= limit >= np.where(likely, limit, np.inf).min(axis=1, keepdims=True)
        self.obeyed = float(grid.top_speed[self.allowed[SPEED]].min())
        # Turns begin abruptly, so they show the wheels' acceleration before any hard stop does.
        costs, acceleration = costs + grid.penalty, math.inf
        for axis in (TURN, SPEED):
            surprise = tuned.LIMIT_PENALTY * (grid.acceleration != acceleration)
            self.best[axis] = int((costs[axis] + surprise).argmin())
            acceleration = grid.acceleration.item(self.best[axis])
        speed, turn = self.best
        self.gains = gains.item(SPEED, speed), gains.item(TURN, turn)
        self.response = Response(
            tuned.LAGS[grid.lag_index[speed]],
            grid.acceleration.item(speed),
            grid.top_speed.item(speed),
            self.response.deadband,
            self.gains[TURN],
            min(grid.acceleration.item(speed), grid.acceleration.item(turn)) / self._half_axle,
        )

    def note_stall(self, wheel_speed: float) -> None:
        """Note that the base stood under a slow command, so that the next ones are faster.

        The check makes no allowance for it, or a slow robot's frozen pose would never be caught.
        """
        deadband = min(max(2 * wheel_speed, self.response.deadband), tuned.DEADBAND)
        self.response = self.response._replace(deadband=deadband)

    def _totals(self, time: float) -> Array:
        """Return the metres that each wheel had been commanded by `time`, for each lag."""
        return self._to_wheels @ np.array([self._log.net(time - lag) for lag in tuned.LAGS]).T

    def _step(self, end: float, seconds: float) -> None:
        grid, before, self._commanded = self._grid, self._commanded, self._totals(end)
        wanted = ((self._commanded - before) / seconds).take(grid.lag_index, axis=1)
        wanted /= np.maximum(np.maximum(*np.abs(wanted)) / grid.top_speed, 1.0)
        gap, most = wanted - self._wheels, grid.acceleration * seconds
        rest = gap - np.minimum(np.maximum(gap, -most), most)
        # A wheel falls short of `wanted` by a triangle, or a trapezium if part of the gap remains.
        shortfall = (gap * np.abs(gap) - rest * np.abs(rest)) / (2 * grid.acceleration)
        self._wheels = wanted - rest
        self.travel = self.travel + self._from_wheels @ (wanted * seconds - shortfall)


class TrackedPoint:
    """Estimates the offset ox + i·oy of the tracked point, unless `drive.pose_offset` gives it."""

    def __init__(self, drive: Drive) -> None:
        self._radius, self._given = drive.radius, drive.pose_offset is not None
        self.forget()

    def forget(self) -> None:
        """Go back to knowing only that the point is within the robot's radius."""
        self.offset = 0j
        self.error = 0.0 if self._given else self._radius
        """The most metres by which `offset` is likely to be wrong."""
        self._information, self._sum = (tuned.CONFIDENCE / self._radius) ** 2 / 100, 0j

    @property
    def known(self) -> bool:
        """Whether the offset is known well enough to drive by."""
        return self._given or tuned.CONFIDENCE**2 / self._information < tuned.KNOWN_OFFSET**2

    def learn(self, unexplained: complex, rotation: float, variance: float) -> None:
        """Take an interval's along + i·across, less the drive. That is i × offset × `rotation`."""
        if self._given:
            return
        self._information += rotation**2 / variance
        self._sum += -1j * unexplained * rotation / variance
        fit, error = self._sum / self._information, tuned.CONFIDENCE / math.sqrt(self._information)
        # James–Stein shrinkage: a fit that noise could have made counts as no offset at all.
        self.offset = fit * (1 - (error / abs(fit)) ** 2) if abs(fit) > error else 0j
        self.offset *= min(1.0, tuned.FURTHEST_OFFSET * self._radius / (abs(self.offset) or 1.0))
        self.error = min(error + abs(fit - self.offset), self._radius)

    def axle(self, tracked: Pose) -> Pose:
        """Return the pose of the middle of the axle, given that of the tracked point."""
        offset = self.offset
        return tracked.compose(Pose(-offset.real, -offset.imag)) if offset else tracked
