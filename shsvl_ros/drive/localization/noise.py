"""Estimates the noise in a robot's pose readings, and filters it out."""

import cmath
import math

from shsvl_ros.drive.localization import constants as tuned
from shsvl_ros.drive.pose import Pose, wrap


class Noise:
    """Estimates the standard deviations of position (`metres`) and of yaw (`radians`).

    While the robot is not turning, the second differences of its sideways position and of its yaw
    are pure noise, with six times the variance of one reading.
    """

    def __init__(self) -> None:
        self.metres = self.radians = 0.0
        self._recent: list[Pose] = []
        self._count = 0

    @property
    def clean(self) -> bool:
        """Whether the readings have next to no noise."""
        return max(self.metres, self.radians) < tuned.NEGLIGIBLE_NOISE

    @property
    def in_position(self) -> bool:
        """Whether the positions are noisy, which those from wheel encoders are not."""
        return self.metres >= tuned.NEGLIGIBLE_NOISE

    @property
    def margin(self) -> tuple[float, float]:
        """The metres and the radians by which two readings of one pose may differ."""
        return tuned.NOISE_MARGIN * self.metres, tuned.NOISE_MARGIN * self.radians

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
        if (
            abs(sideways) > tuned.NOISE_OUTLIER * tuned.MAX_NOISE[0]
            or abs(twist) > tuned.NOISE_OUTLIER * tuned.MAX_NOISE[1]
        ):
            return
        self._count = min(self._count + 1, tuned.NOISE_WINDOW)
        self.metres, self.radians = (
            min(math.sqrt(old**2 + (new**2 / 6 - old**2) / self._count), most)
            for old, new, most in zip(
                (self.metres, self.radians), (sideways, twist), tuned.MAX_NOISE, strict=True
            )
        )


class Smoother:
    """A Kalman filter each for position and yaw, which predicts from the commands.

    Readings with negligible noise pass through unchanged.
    """

    def __init__(self, noise: Noise) -> None:
        self._noise = noise
        self._pose: Pose | None = None
        self._variances = [0.0, 0.0]

    def restart(self) -> None:
        """Forget the state, so that the next reading is taken unfiltered."""
        self._pose = None

    def add(self, reading: Pose, step: Pose, recent_motion: tuple[float, float]) -> Pose:
        """Return the filtered pose, given the `step` that was commanded since the last reading.

        `recent_motion` is the metres and the radians that have lately been commanded per step. It
        scales the process noise.
        """
        noises = self._noise.metres, self._noise.radians
        if self._noise.clean:
            self._pose, self._variances = reading, [noise**2 for noise in noises]
            return reading
        expected = self._pose.compose(step) if self._pose else reading
        gains = []
        for k, (noise, innovation) in enumerate(zip(noises, expected.gap(reading), strict=True)):
            process = (
                tuned.PROCESS_NOISE_FLOOR * noise + tuned.PROCESS_NOISE_SLIP * recent_motion[k]
            )
            variance = self._variances[k] + process**2
            if (
                self._pose is None
                or noise < tuned.NEGLIGIBLE_NOISE
                or innovation > tuned.INNOVATION_GATE * (noise + math.sqrt(variance))
            ):
                gains.append(1.0)
            else:
                gains.append(variance / (variance + noise**2))
            self._variances[k] = gains[k] * noise**2
        point = reading.position + (1 - gains[0]) * (expected.position - reading.position)
        yaw = reading.yaw + (1 - gains[1]) * wrap(expected.yaw - reading.yaw)
        self._pose = Pose(point.real, point.imag, yaw)
        return self._pose
