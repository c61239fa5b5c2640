"""The motion model of a healthy base, and how its parameters are learned.

A base answers a command through this actuator model:

    command → lag → top speed → acceleration limit → velocity

The acceleration is limited either for each wheel, or for the speed and the turn apart. Over any
interval, let S and A be the integrals of the speed and of the turn rate that result. Let `along`,
`across` and `rotation` be the sums of the measured steps, each taken in the robot's own frame. If
the tracked point is at (ox, oy) from the middle of the axle, then

    rotation = turn gain × A
    along    = speed gain × S − oy × rotation
    across   =                  ox × rotation

`Actuators` simulates a grid of actuator parameters side by side, and scores each against the
readings, as a multiple-model estimator does. The gains and the offset enter linearly, so least
squares gives them. The best hypothesis serves for steering. A lag and a low acceleration look alike
at first, so stopping distances are for the lowest acceleration that has not been ruled out. The
check is more lenient still, and allows every hypothesis whose top speed has not been exceeded.
"""

import math
from collections import deque
from functools import lru_cache
from itertools import product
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
    """The limit on each of the two speeds that `mixed` gives."""
    coupling: Array
    """A column (−1, 1) if the acceleration is each wheel's, and (0, 0) if it is not."""
    determinant: Array
    """The determinant of the 2 × 2 map that `mixed` applies, repeated in both rows."""
    top_speed: Array
    penalty: Array
    """The prior cost of each, so that noise alone does not make a base seem limited."""

    def mixed(self, pair: Array, undo: bool = False) -> Array:
        """Return the two speeds to which each hypothesis applies its acceleration limit.

        `pair` is the speed and the turn, both in m/s at a wheel. A coupled hypothesis gets the left
        and the right wheel's speeds, and any other gets `pair` itself. `undo` converts back.
        """
        crossed = self.coupling * pair[::-1]
        return (pair - crossed) / self.determinant if undo else pair + crossed

    def ramp_distance(self, speeds: Array) -> Array:
        """Return the metres in which each hypothesis brakes from these `mixed` speeds."""
        return speeds * np.abs(speeds) / (2 * self.acceleration)


@lru_cache(maxsize=4)
def _grid(max_speed: float) -> _Grid:
    tops, slow = [math.inf], [*product(tuned.ACCELERATIONS, (1.0, 0.0))]
    if max_speed > UNPROVEN_SPEED:
        tops += np.geomspace(UNPROVEN_SPEED, max_speed, tuned.TOP_SPEEDS, endpoint=False).tolist()
    rows = [
        (index, *limit, top, tuned.LAG_PENALTY * lag + tuned.LIMIT_PENALTY * (top < math.inf))
        for index, lag in enumerate(tuned.LAGS)
        for limit in [(math.inf, 0.0), *(slow if lag <= tuned.SLOW_LAG else ())]
        for top in tops
    ]
    lag_index, acceleration, coupled, top_speed, penalty = map(np.array, zip(*rows, strict=True))
    # NumPy is quicker with arrays of one shape than it is at broadcasting.
    both, determinant = np.tile(acceleration, (2, 1)), np.tile(1 + coupled, (2, 1))
    return _Grid(lag_index, both, np.outer([-1, 1], coupled), determinant, top_speed, penalty)


class Actuators:
    """Simulates every hypothesis under the commands in `log`, and scores them."""

    def __init__(self, drive: Drive, log: CommandLog) -> None:
        self._log, self._max_speed, self._grid = log, drive.max_speed, _grid(drive.max_speed)
        count, self._half_axle = len(self._grid.penalty), drive.half_axle
        self._lever = np.outer([1.0, drive.half_axle], np.ones(count))  # From rad/s to m/s.
        self._speeds = np.zeros((2, count))  # As `_Grid.mixed` gives them.
        self.travel: Array = self._speeds.copy()
        """The integrals S and A since the start. It is replaced, and never changed in place."""
        self.moving = False
        """Whether any hypothesis has moved in the last `advance`."""
        self._time, self._commanded = -math.inf, np.zeros((2, len(tuned.LAGS)))
        self.forget()

    def forget(self) -> None:
        """Go back to knowing nothing of the base."""
        self.reached = UNPROVEN_SPEED
        """The speed, in m/s, that the base has been seen to reach or that any base must."""
        self.response = Response()
        self._responses = deque([self.response], maxlen=tuned.SUSPECT_OBSERVATIONS + 1)
        self._best, self._gains = [0, 0], np.ones(self._speeds.shape)
        # The least-squares sums Σ predicted² and Σ predicted × measured, with a prior gain of 1.
        self._squares = self._products = np.full(self._speeds.shape, tuned.GAIN_PRIOR**-2)

    @property
    def settling_time(self) -> float:
        """The seconds after its last command by which the base has stopped."""
        top = min(self._max_speed, self.response.top_speed)
        return tuned.AT_REST + top / self.response.acceleration

    def advance(self, now: float) -> None:
        """Simulate up to `now`."""
        if self._log.idle(now) > now - self._time + tuned.LAGS[-1] and not self.moving:
            self._time = now
        if now <= self._time:
            return
        start, before = max(self._time, now - tuned.LONGEST_STEP), self.travel
        if start > self._time:
            self._commanded = self._totals(start)
        steps, self._time = max(round((now - start) / TICK), 1), now
        for step in range(1, steps + 1):
            self._step(start + (now - start) * step / steps, (now - start) / steps)
        self.moving = self.travel.tobytes() != before.tobytes()  # Quicker than `np.array_equal`.

    def predicted(self, travel: Array) -> tuple[float, float]:
        """Return the metres and the radians that the best hypothesis makes of some `travel`."""
        speed, turn, gains = (SPEED, self._best[SPEED]), (TURN, self._best[TURN]), self._gains
        return gains.item(speed) * travel.item(speed), gains.item(turn) * travel.item(turn)

    def bounds(self, travel: Array) -> tuple[list[float], list[float]]:
        """Return the least S and A, and the most, among the allowed hypotheses' `travel`."""
        allowed = travel[:, self._grid.top_speed >= self.reached]
        return allowed.min(axis=1).tolist(), allowed.max(axis=1).tolist()

    def braking(self) -> tuple[float, float]:
        """Return the metres and the radians in which the base stops, once its lag is over."""
        grid = self._grid
        if min(map(grid.acceleration.item, self._best)) == math.inf:
            return 0.0, 0.0
        rolled = grid.ramp_distance(self._speeds)
        return self.predicted(grid.mixed(rolled, undo=True) / self._lever)

    def coasting(self, now: float) -> tuple[float, float]:
        """Return the metres and the radians that the base would go on if now told to stop."""
        metres, radians = self.braking()
        turning = self.response.turn_gain * self._pending(now, TURN)
        return max(metres + self._pending(now, SPEED), 0.0), radians + turning

    def learn(self, travel: Array, measured: Array, variances: Array) -> None:
        """Score each hypothesis's `travel` over an interval against the `measured` column.

        The speed and the turn each get a best hypothesis of their own.
        """
        # What no hypothesis explains, such as a slip, is an outlier and gets little weight.
        misfits = np.abs(self._gains * travel - measured).min(axis=1, keepdims=True)
        grid, weighted = self._grid, travel / (variances + misfits**2)
        self._squares = tuned.FORGETTING * self._squares + weighted * travel
        self._products = tuned.FORGETTING * self._products + weighted * measured
        gains = np.minimum(np.maximum(self._products / self._squares, _LEAST_GAINS), _MOST_GAINS)
        costs = gains * (gains * self._squares - 2 * self._products) + grid.penalty
        # Turns begin abruptly, so they show slow wheels first. They are the prior for the speed.
        acceleration = math.inf
        for axis in (TURN, SPEED):
            surprise = tuned.LIMIT_PENALTY * (grid.acceleration[axis] != acceleration)
            self._best[axis] = int((costs[axis] + surprise).argmin())
            acceleration = grid.acceleration.item(self._best[axis])
        (speed, turn), self._gains = self._best, gains
        plausible = costs[SPEED] <= costs.item(SPEED, speed) + tuned.RULED_OUT
        self.response = self.response._replace(
            lag=tuned.LAGS[grid.lag_index[speed]],
            acceleration=acceleration,
            wheel_acceleration=max(acceleration, grid.acceleration.item(turn)),
            top_speed=grid.top_speed.item(speed),
            turn_gain=gains.item(TURN, turn),
            braking=float(grid.acceleration[SPEED][plausible].min()),
        )
        self._responses.append(self.response)

    def retract(self) -> None:
        """Go back to the response from before the last observations, which a fault has spoiled."""
        self.response = self._responses[0]

    def note_stall(self, wheel_speed: float) -> None:
        """Note that the base stood under a slow command, so that the next ones are faster.

        The check makes no allowance for it, or a slow robot's frozen pose would never be caught.
        """
        deadband = min(max(2 * wheel_speed, self.response.deadband), tuned.DEADBAND)
        self.response = self.response._replace(deadband=deadband)

    def _pending(self, now: float, axis: int) -> float:
        """Return the metres or the radians that have been commanded, and that the lag delays."""
        lag = tuned.LAGS[self._grid.lag_index[self._best[axis]]]
        return self._log.net(now)[axis] - self._log.net(now - lag)[axis] if lag else 0.0

    def _totals(self, time: float) -> Array:
        """Return the distance and the turn at a wheel commanded by `time` less each lag."""
        totals = [self._log.net(time - lag) for lag in tuned.LAGS]
        return np.array([[t[SPEED] for t in totals], [t[TURN] * self._half_axle for t in totals]])

    def _step(self, end: float, seconds: float) -> None:
        grid, before, self._commanded = self._grid, self._commanded, self._totals(end)
        wanted = ((self._commanded - before) / seconds).take(grid.lag_index, axis=1)
        if self._commanded.tobytes() != before.tobytes():  # Otherwise all that is wanted is zero.
            size = np.abs(wanted)
            wanted = grid.mixed(wanted / np.maximum((size[SPEED] + size[TURN]) / grid.top_speed, 1))
        most = grid.acceleration * seconds
        change = np.minimum(np.maximum(wanted - self._speeds, -most), most)
        self._speeds = self._speeds + change
        # While a speed ramps to its new value, the base falls short by the area of a triangle.
        rolled = self._speeds * seconds - grid.ramp_distance(change)
        self.travel = self.travel + grid.mixed(rolled, undo=True) / self._lever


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
        """Take an interval's along + i·across − speed gain × S, which is i × offset × rotation."""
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
