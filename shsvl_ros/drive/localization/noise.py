"""How noisy a robot's poses are, and a pose with less of that noise."""

import cmath
import math

from shsvl_ros.drive.pose import Pose, wrap

_MEMORY = 40
"""Readings."""
_MOST = (0.04, 0.1)
"""Metres and radians. Noise beyond this is a fault, and must not widen the checks."""
_CLEAN = 1e-3
_SURE = 3.5 * math.sqrt(2)
"""The gap between two readings of one pose passes this many standard deviations once in 500."""


class Noise:
    """Standard deviations, from second differences sideways and in yaw while no turn is asked."""

    def __init__(self) -> None:
        self.metres = self.radians = 0.0
        self._recent: list[Pose] = []
        self._count = 0

    @property
    def clean(self) -> bool:
        """Whether the readings have next to no noise."""
        return max(self.metres, self.radians) < _CLEAN

    @property
    def in_position(self) -> bool:
        """Whether the positions are noisy, which those from wheel encoders are not."""
        return self.metres >= _CLEAN

    @property
    def margin(self) -> tuple[float, float]:
        """The metres and the radians by which two readings of one pose may differ."""
        return _SURE * self.metres, _SURE * self.radians

    def add(self, reading: Pose, turning: bool) -> None:
        """Take a reading. One that only repeats the last says nothing of the noise."""
        if turning:
            self._recent = []
        elif reading not in self._recent[-1:]:
            self._recent = [*self._recent[-2:], reading]
            if len(self._recent) == 3:
                self._learn(*self._recent)

    def _learn(self, first: Pose, second: Pose, third: Pose) -> None:
        bend = first.position - 2 * second.position + third.position
        sideways = (bend * cmath.rect(1.0, -second.yaw)).imag
        twist = wrap(third.yaw - second.yaw) - wrap(second.yaw - first.yaw)
        if abs(sideways) > 10 * _MOST[0] or abs(twist) > 10 * _MOST[1]:
            return
        self._count = min(self._count + 1, _MEMORY)
        self.metres, self.radians = (
            min(math.sqrt(old**2 + (new**2 / 6 - old**2) / self._count), most)
            for old, new, most in zip(
                (self.metres, self.radians), (sideways, twist), _MOST, strict=True
            )
        )


class Smoother:
    """A Kalman filter on the commands, for position and for yaw. Clean readings pass unchanged."""

    def __init__(self, noise: Noise) -> None:
        self._noise = noise
        self._pose: Pose | None = None
        self._variances = [0.0, 0.0]

    def restart(self) -> None:
        """Take the next reading as it is."""
        self._pose = None

    def add(self, reading: Pose, step: Pose, busy: tuple[float, float]) -> Pose:
        """Return the pose, given the `step` that was commanded since the last reading.

        `busy` is the metres and the radians that were lately commanded in a like time.
        """
        noises = self._noise.metres, self._noise.radians
        if self._noise.clean:
            self._pose, self._variances = reading, [noise**2 for noise in noises]
            return reading
        expected = self._pose.then(step) if self._pose else reading
        gains = []
        for k, (noise, surprise) in enumerate(zip(noises, expected.gap(reading), strict=True)):
            variance = self._variances[k] + (0.05 * noise + 0.4 * busy[k]) ** 2
            if self._pose is None or noise < _CLEAN or surprise > 5 * (noise + math.sqrt(variance)):
                gains.append(1.0)
            else:
                gains.append(variance / (variance + noise**2))
            self._variances[k] = gains[k] * noise**2
        point = reading.position + (1 - gains[0]) * (expected.position - reading.position)
        yaw = reading.yaw + (1 - gains[1]) * wrap(expected.yaw - reading.yaw)
        self._pose = Pose(point.real, point.imag, yaw)
        return self._pose
