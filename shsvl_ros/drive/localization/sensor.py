"""The source of a robot's readings: how noisy they are, and how late."""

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

    def same(self, one: Pose, other: Pose) -> bool:
        """Return whether two readings differ by no more than the tolerance and the noise."""
        gaps = zip(one.gap(other), tuned.TOLERANCE, self.margin, strict=True)
        return all(gap <= slack + margin for gap, slack, margin in gaps)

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
    """A Kalman filter each for position and yaw, which predicts by the motion model.

    Readings with negligible noise pass through unchanged.
    """

    def __init__(self, noise: Noise) -> None:
        self._noise = noise
        self._pose: Pose | None = None
        self._variances = [0.0, 0.0]

    def restart(self) -> None:
        """Forget the state, so that the next reading is taken unfiltered."""
        self._pose = None

    def add(self, reading: Pose, step: Pose, pace: tuple[float, float]) -> Pose:
        """Return the filtered pose, given the `step` that is predicted since the last reading.

        `pace` is the metres and the radians that have lately been commanded per step. It
        scales the process noise.
        """
        noises = self._noise.metres, self._noise.radians
        if self._noise.clean:
            self._pose, self._variances = reading, [noise**2 for noise in noises]
            return reading
        expected = self._pose.compose(step) if self._pose else reading
        gains = []
        for k, (noise, innovation) in enumerate(zip(noises, expected.gap(reading), strict=True)):
            process = tuned.PROCESS_NOISE_FLOOR * noise + tuned.PROCESS_NOISE_SLIP * pace[k]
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


class Stamps:
    """Estimates the latency of readings whose stamps come from an unsynchronized clock.

    A stamp that is always two seconds old may be late, or its clock may be offset. So only changes
    count: age = (arrival − stamp) − the least such difference so far. Stamps that are zero, or have
    never advanced, are ignored.
    """

    def __init__(self) -> None:
        self.age = 0.0
        """The age of the latest message when it arrived, in seconds."""
        self._offset = math.inf  # The least arrival − stamp so far.
        self._last: tuple[float, float] | None = None
        self._advancing = self._dismissed = False

    @property
    def skew(self) -> float:
        """Arrival − stamp of the latest message, in seconds. A change in it is timing jitter."""
        if self._last and self._advancing and not self._dismissed:
            return self._last[0] - self._last[1]
        return 0.0

    def add(self, now: float, stamp: float) -> None:
        """Note a message that came at `now`."""
        if not stamp:
            self.age = 0.0
            return
        then, previous = self._last or (now, stamp)
        self._last = now, stamp
        self._advancing |= stamp > previous
        if stamp < previous - tuned.CLOCK_RESET or not self._advancing:
            self._offset = math.inf
        self._offset = min(self._offset + tuned.CLOCK_DRIFT * (now - then), now - stamp)
        self.age = 0.0 if self._dismissed else now - stamp - self._offset

    def dismiss(self) -> None:
        """Ignore the stamps from now on, since a pose that they called late has passed a probe."""
        self._dismissed, self.age = True, 0.0
