"""From what a robot's sensors read to its pose in the world."""

import math
from collections import deque

from shsvl_ros.drive.localization import constants as tuned
from shsvl_ros.drive.pose import Pose, origin, wrap
from shsvl_ros.drive.settings import Drive


class Locator:
    """Keeps `frame`, the transform from smooth readings to the world, like tf's map → odom.

    A localizer's global poses correct it. With `cautious`, corrections that add up to more than
    `drive.max_correction` are refused.
    """

    def __init__(
        self, drive: Drive, start: tuple[float, float, float] | None, cautious: bool = False
    ) -> None:
        self.frame: Pose | None = None
        """The world pose of the readings' origin; None until that is known."""
        self.reading: Pose | None = None
        self.warning: str | None = None
        """A reason to think that the frame has been wrong from the start."""
        self._drive, self._start, self._cautious = drive, start, cautious
        self._origin = origin(drive, start)
        self._firsts: list[Pose] = []
        self._settled = False
        self._corrected = drive.pose_source in ("amcl", "tf")
        self._history: deque[tuple[float, Pose]] = deque(maxlen=tuned.READINGS_KEPT)
        self._global: Pose | None = None
        self._pending: tuple[Pose, float] | None = None
        self._metres, self._corrected_at = 0.0, 0.0
        self._turned = 0.0  # The net radians since the last correction.
        self._milestone = Pose() if drive.drifts and drive.pose_frame == "odom" else None
        self._recent_corrections = (0j, 0.0)
        self._refused: str | None = None

    @property
    def pose(self) -> Pose | None:
        """The latest reading, in the world."""
        return self.frame.compose(self.reading) if self.frame and self.reading else None

    @property
    def drift(self) -> float:
        """The metres by which the pose may have drifted, if it is wheel odometry alone."""
        return self._drive.drift * self._metres if self._drive.drifts else 0.0

    @property
    def suspicion(self) -> str | None:
        """What is wrong with the localization, if anything."""
        if self._corrected and self._metres - self._corrected_at > tuned.MAX_UNCORRECTED:
            return self._refused or "its localization is frozen or stale"
        return self._refused

    def locate(self, reading: Pose, stamp: float = 0.0) -> None:
        """Take a plausible reading of the smooth source."""
        stride = abs(reading.position - (self._milestone or reading).position)
        if self._milestone is None or stride > tuned.DISTANCE_STEP:
            self._metres, self._milestone = self._metres + stride, reading
        if self._corrected:
            self._history.append((stamp, reading))
            self._turned += wrap(reading.yaw - (self.reading or reading).yaw)
        elif not self._settled:
            self._add_first_pose(reading)
            self.frame = self._origin
        self.reading = reading
        if self._pending:
            self.correct(*self._pending)

    def correct(self, pose: Pose, stamp: float = 0.0, repeats: bool = False) -> None:
        """Take a plausible global pose. An unchanged one is ignored unless the source `repeats`."""
        self._pending = None if self.reading else (pose, stamp)
        if self.reading is None or (pose == self._global and not repeats):
            return
        self._global = pose
        if self.frame is None:
            self._add_first_pose(pose)
        then = self._origin.compose(pose)
        frame = then.compose(Pose().relative_to(self._reading_at(stamp) or self.reading))
        before, after = self.pose, frame.compose(self.reading)
        # Until the robot has moved, any correction is accepted as the localizer's initialization.
        if before and self._cautious and self._metres:
            metres, radians = tuned.CORRECTION_DECAY
            fade = math.exp(
                (self._corrected_at - self._metres) / metres - abs(self._turned) / radians
            )
            shift = fade * self._recent_corrections[0] + after.position - before.position
            turn = fade * self._recent_corrections[1] + wrap(after.yaw - before.yaw)
            if abs(shift) > self._drive.max_correction or abs(turn) > tuned.MAX_YAW_CORRECTION:
                self._refused = self._refused or (
                    f"its localization is lost, since it jumped {abs(shift):.1f} m and "
                    f"{math.degrees(abs(turn)):.0f}° from its odometry"
                )
                return
            self._recent_corrections = shift, turn
        self.frame, self._corrected_at, self._refused = frame, self._metres, None
        self._turned = 0.0

    def settle(self) -> None:
        """Stop averaging readings into the first pose: there are enough, or the robot sets off."""
        if self._settled or not self._firsts:
            return
        self._settled, (metres, radians) = True, self._first().gap(Pose())
        off = metres > tuned.ZERO_TOLERANCE[0] or radians > tuned.ZERO_TOLERANCE[1]
        if off and self._start and self._drive.pose_frame == "odom":
            self.warning = (
                f"its first odometry was {metres:.1f} m and {math.degrees(radians):.0f}° from "
                "zero, which is right only if this node was restarted on the way; if the robot "
                "stood at its `start`, set drive.pose_frame to first"
            )

    def _add_first_pose(self, pose: Pose) -> None:
        """Average `pose` into the first pose, and update the source's origin in the world."""
        moved = bool(self._firsts) and max(pose.gap(self._firsts[0])) > tuned.FIRST_READINGS_SPREAD
        if not moved:
            self._firsts.append(pose)
        if self._start and self._drive.pose_frame == "first":
            self._origin = Pose(*self._start).compose(Pose().relative_to(self._first()))
        if moved or len(self._firsts) == tuned.FIRST_READINGS:
            self.settle()

    def _first(self) -> Pose:
        firsts = self._firsts
        parts = zip(*(each.relative_to(firsts[0]) for each in firsts), strict=True)
        return firsts[0].compose(Pose(*(sum(part) / len(firsts) for part in parts)))

    def _reading_at(self, stamp: float) -> Pose | None:
        """Return the smooth reading interpolated at `stamp`, or None if none is that old."""
        later = None
        for time, reading in reversed(self._history):
            if stamp and time <= stamp:
                if later is None:
                    return reading
                share, step = (stamp - time) / (later[0] - time), later[1].relative_to(reading)
                return reading.compose(Pose(*(share * part for part in step)))
            later = time, reading
        return None
