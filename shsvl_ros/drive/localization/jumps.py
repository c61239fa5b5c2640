"""Detects a step in the pose that the robot could not have made, and dead-reckons from there."""

import math
from typing import NamedTuple

from shsvl_ros.drive.localization import constants as tuned
from shsvl_ros.drive.localization.command_log import CommandLog, Totals
from shsvl_ros.drive.localization.noise import Noise
from shsvl_ros.drive.pose import Pose
from shsvl_ros.drive.settings import Drive


class Jump(NamedTuple):
    """The state just before a jump, from which the true pose is dead-reckoned.

    `before` is the last reading. `ideal` and `commanded` are the command log's pose and totals at
    the time of that reading.
    """

    before: Pose
    ideal: Pose
    commanded: Totals
    suspicion: str
    reset: bool
    """Whether the latest jump of the pose was to zero."""


class Jumps:
    """Compares each reading with the one before it."""

    def __init__(self, drive: Drive, log: CommandLog, noise: Noise) -> None:
        self._drive, self._log, self._noise = drive, log, noise
        self._last: tuple[float, Pose] | None = None
        self._changed = self._skew = 0.0
        self._rates = (0.0, 0.0)

    def add(
        self, time: float, reading: Pose, skew: float, lag: float, in_control: bool
    ) -> Jump | None:
        """Return the jump to `reading`, if any. `in_control` says that nobody else drives."""
        (then, before), self._last = self._last or (time, reading), (time, reading)
        jitter, self._skew = (
            tuned.READING_JITTER + min(abs(skew - self._skew), tuned.MAX_JITTER),
            skew,
        )
        if reading == before:
            self._rates = (0.0, 0.0)
            self._changed = time if self._log.idle(time) > tuned.LAGS[-1] else self._changed
            return None
        since, self._changed, seconds = self._changed, time, time - then
        tops = (self._drive.max_speed, self._drive.max_turn)
        reach = [max(pair) * (seconds + jitter) for pair in zip(tops, self._rates, strict=True)]
        if seconds > self._drive.odom_timeout and in_control:
            # Across an outage, top speed would excuse any jump, so the commands set the bound.
            old, new = self._log.totals(then - tuned.LAGS[-1]), self._log.totals(time)
            reach = [
                new.metres - old.metres + tuned.OUTAGE_TOLERANCE[0],
                new.turned - old.turned + tuned.OUTAGE_TOLERANCE[1],
            ]
        gaps = reading.gap(before)
        limits = zip(gaps, reach, tuned.JUMP_TOLERANCE, self._noise.margin, strict=True)
        small = all(
            gap <= tuned.JUMP_FACTOR * most + extra + tuned.JUMP_FACTOR * margin
            for gap, most, extra, margin in limits
        )
        if small and not self._zeroed(time, before, reading):
            self._rates = (gaps[0] / (seconds + jitter), gaps[1] / (seconds + jitter))
            return None
        since -= lag  # Reckon from the pose's last change, since it may have been frozen.
        ideal, commanded = self._log.pose(since), self._log.totals(since)
        return Jump(before, ideal, commanded, _diagnose(before, reading), _is_zero(reading))

    def _zeroed(self, time: float, before: Pose, reading: Pose) -> bool:
        """Return whether the pose is back at exactly zero, which only a reset can explain.

        A robot with clean readings that has only turned on the spot may turn back exactly. Noisy
        positions are never exactly zero, even if the robot has not moved.
        """
        if max(reading.gap(Pose())) > 1e-9:
            return False
        commanded, noise = self._log.totals(time), self._noise
        moved = commanded.metres > 0 or (commanded.turned > 0 and not noise.clean)
        return noise.in_position or (moved and not _is_zero(before))

    def reckon(self, jump: Jump, now: float) -> tuple[Pose, tuple[float, float]]:
        """Return the pose dead-reckoned since `jump`, and its bounds in metres and radians."""
        commanded = self._log.totals(now)
        metres, turned = (
            commanded.metres - jump.commanded.metres,
            commanded.turned - jump.commanded.turned,
        )
        margin = self._noise.margin
        return jump.before.compose(self._log.pose(now).relative_to(jump.ideal)), (
            tuned.RECKONING_ERROR[0] + margin[0] + tuned.RECKONING_SLIP[0] * metres,
            tuned.RECKONING_ERROR[1]
            + margin[1]
            + tuned.RECKONING_SLIP[1] * turned
            + tuned.YAW_DRIFT * metres,
        )


def _is_zero(pose: Pose) -> bool:
    return max(pose.gap(Pose())) < tuned.NEAR_ZERO


def _diagnose(before: Pose, after: Pose) -> str:
    """Return the likeliest cause of a jump, in words. It affects only the complaint."""

    def near(pose: Pose, scale: float = 1.0) -> bool:
        metres, radians = after.gap(pose)
        return (
            metres < tuned.CAUSE_TOLERANCE[0] * max(scale, 1.0)
            and radians < tuned.CAUSE_TOLERANCE[1]
        )

    metres, radians = after.gap(before)
    scale = abs(after.position) / abs(before.position) if before.position else 1.0
    if _is_zero(after):
        cause = "it was reset"
    elif near(Pose(before.x, -before.y, -before.yaw)) or near(
        Pose(-before.x, before.y, math.pi - before.yaw)
    ):
        cause = "it is mirrored"
    elif metres < tuned.CAUSE_TOLERANCE[0]:
        cause = "it is turned"
    elif not 0.67 < scale < 1.5 and near(
        Pose(scale * before.x, scale * before.y, before.yaw), scale
    ):
        cause = "it is in the wrong unit or was shifted"
    else:
        cause = "it is stale, in another frame or another robot's"
    return f"{cause}, since it jumped {metres:.1f} m and {math.degrees(radians):.0f}°"
