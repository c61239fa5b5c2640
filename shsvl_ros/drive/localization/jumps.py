"""A *jump*: a residual between two readings that no command within the limits could explain.

The bound comes from the speed limits, so it holds while the robot is pushed or another node steers.
The commands matter only across an outage or a frozen stretch of the readings.
"""

import math

from shsvl_ros.drive.localization import constants as tuned
from shsvl_ros.drive.localization.command_log import CommandLog
from shsvl_ros.drive.localization.model import TrackedPoint
from shsvl_ros.drive.localization.sensor import Noise
from shsvl_ros.drive.pose import Pose
from shsvl_ros.drive.settings import Drive

_EXACT = 1e-9
"""The metres and the radians within which a reading counts as exactly zero."""


class JumpTest:
    """Compares each reading with the one before it."""

    def __init__(self, drive: Drive, log: CommandLog, noise: Noise, point: TrackedPoint) -> None:
        self.reading: Pose | None = None
        """The last reading."""
        self.changed_at = 0.0
        """When it was last known to be current: it was new, or the robot had no reason to move."""
        self._drive, self._log, self._noise, self._point = drive, log, noise, point
        self._time = self._skew = 0.0
        self._rates = (0.0, 0.0)  # Another node may drive faster than this robot's limits.
        self._was_in_control = False
        self._jitters = False  # Whether the readings changed before the first command.

    def add(self, time: float, reading: Pose, skew: float, in_control: bool) -> bool:
        """Return whether the pose has jumped to `reading`."""
        before, then, old_skew = self.reading, self._time, self._skew
        log, drive = self._log, self._drive
        self.reading, self._time, self._skew = reading, time, skew
        throughout, self._was_in_control = in_control and self._was_in_control, in_control
        if before is None or reading == before:
            self._rates = (0.0, 0.0)
            # The pose is current for as long as no command has come that should have changed it.
            if before is None or log.idle(time) > time - self.changed_at - tuned.READING_JITTER:
                self.changed_at = time
            return False
        changed_at, self.changed_at = self.changed_at, time
        self._jitters |= log.idle(time) == math.inf
        seconds = time - then + tuned.READING_JITTER + min(abs(skew - old_skew), tuned.MAX_JITTER)
        metres = max(drive.max_speed, self._rates[0]) * seconds
        radians = max(drive.max_turn, self._rates[1]) * seconds
        if time - then > drive.odom_timeout and throughout:
            # Across an outage, top speed would excuse any jump, so the commands set the bound.
            old, new = log.totals(then - tuned.LAGS[-1]), log.totals(time)
            metres = new.driven - old.driven + tuned.OUTAGE_TOLERANCE[0]
            radians = new.turned - old.turned + tuned.OUTAGE_TOLERANCE[1]
        if changed_at < then:  # A pose that was frozen may catch up with the commands.
            old, new = log.totals(changed_at), log.totals(then)
            metres, radians = metres + new.driven - old.driven, radians + new.turned - old.turned
        gaps, point = reading.gap(before), self._point
        # A turn moves the tracked point, by at most twice its offset.
        metres += (abs(point.offset) + point.error) * min(gaps[1], radians, 2.0)
        limits = zip(gaps, (metres, radians), self._noise.margin, tuned.JUMP_TOLERANCE, strict=True)
        if self._zeroed(time, before, reading) or any(
            gap > tuned.JUMP_FACTOR * (most + margin) + extra for gap, most, margin, extra in limits
        ):
            return True
        seconds += then - changed_at
        self._rates = gaps[0] / seconds, gaps[1] / seconds
        return False

    def _zeroed(self, time: float, before: Pose, reading: Pose) -> bool:
        """Return whether the pose is back at exactly zero, which only a reset can explain.

        A robot that has only turned on the spot may turn back exactly, unless its readings jitter
        even at rest. Noisy positions are never exactly zero, even if the robot has not moved.
        """
        if max(reading.gap(Pose())) > _EXACT:
            return False
        commanded = self._log.totals(time)
        # A base obeys late, so commands alone do not show that it has left the origin.
        has_left = commanded.driven > 0 and abs(before.position) > _EXACT
        moved = has_left or (commanded.turned > 0 and self._jitters)
        return self._noise.in_position or (moved and not is_zero(before))


def is_zero(pose: Pose) -> bool:
    """Return whether `pose` is so near the origin that a jump to it is taken for a reset."""
    return max(pose.gap(Pose())) < tuned.NEAR_ZERO
