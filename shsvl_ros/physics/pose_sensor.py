"""What a simulated sensor reports of a base's true pose."""

from random import Random

from shsvl_ros.drive.pose import Pose
from shsvl_ros.drive.settings import Drive, Simulator


class PoseSensor:
    """One robot's sensor, with the faults in `settings`. `dice` gives its noise and its drift."""

    def __init__(self, settings: Simulator, drive: Drive, dice: Random) -> None:
        self._dice, self._noise = dice, (settings.noise, settings.noise, settings.yaw_noise)
        self._marker = Pose(*settings.marker) if settings.marker and drive.tracked else None
        # The errors in the scale of distances, in the scale of turns, and in radians per metre.
        self._errors = [dice.gauss(0, settings.drift) for _ in range(3)] if settings.drift else None
        self._last: tuple[Pose, Pose] | None = None  # A true pose, and what had been counted then.

    def counted(self, truth: Pose) -> Pose:
        """Return the pose that wheel odometry has counted, when the base has come to `truth`."""
        if not self._errors:
            return truth
        (before, counted), (scale, turn_scale, veer) = self._last or (truth, truth), self._errors
        if truth != before:
            x, y, yaw = truth.relative_to(before)
            step = Pose((1 + scale) * x, (1 + scale) * y, (1 + turn_scale) * yaw + veer * x)
            counted = counted.compose(step)
        self._last = truth, counted
        return counted

    def at_marker(self, axle: Pose) -> Pose:
        """Return the pose of the point that is tracked."""
        return axle.compose(self._marker) if self._marker else axle

    def noisy(self, pose: Pose) -> Pose:
        """Return `pose` with noise."""
        return Pose(*map(self._dice.gauss, pose, self._noise)) if any(self._noise) else pose
