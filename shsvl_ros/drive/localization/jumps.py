"""A step in the pose that no robot could have made, and whether the pose has come back."""

import math
from typing import NamedTuple

from shsvl_ros.drive.localization.command_log import CommandLog, Totals
from shsvl_ros.drive.localization.consistency import LAGS
from shsvl_ros.drive.localization.noise import Noise
from shsvl_ros.drive.pose import Pose
from shsvl_ros.drive.settings import Drive

_JITTER = 0.05
"""Seconds by which a reading may be older or newer than it seems, and more if its stamp says so."""
_ALLOWED = (0.06, 0.15)


class Jump(NamedTuple):
    """The pose was `before`, when the commands had led an ideal base to `ideal`, by `told`."""

    before: Pose
    ideal: Pose
    told: Totals
    suspicion: str
    reset: bool
    """Whether the latest jump of the pose was to zero."""


class Jumps:
    """Judges each reading against the one before."""

    def __init__(self, drive: Drive, log: CommandLog, noise: Noise) -> None:
        self._drive, self._log, self._noise = drive, log, noise
        self._last: tuple[float, Pose] | None = None
        self._changed = self._skew = 0.0
        self._rates = (0.0, 0.0)

    def add(self, time: float, reading: Pose, skew: float, lag: float, ours: bool) -> Jump | None:
        """Return the jump that leads to `reading`, if any. `ours`: nobody else drives the robot."""
        (then, before), self._last = self._last or (time, reading), (time, reading)
        jitter, self._skew = _JITTER + min(abs(skew - self._skew), 1.0), skew
        if reading == before:
            self._rates = (0.0, 0.0)
            self._changed = time if self._log.idle(time) > LAGS[-1] else self._changed
            return None
        since, self._changed, seconds = self._changed, time, time - then
        tops = (self._drive.max_speed, self._drive.max_turn)
        reach = [max(pair) * (seconds + jitter) for pair in zip(tops, self._rates, strict=True)]
        if seconds > self._drive.odom_timeout and ours:  # unseen, only what was commanded counts
            old, new = self._log.totals(then - LAGS[-1]), self._log.totals(time)
            reach = [new.metres - old.metres + 0.1, new.turned - old.turned + 0.2]
        gaps = reading.gap(before)
        limits = zip(gaps, reach, _ALLOWED, self._noise.margin, strict=True)
        small = all(gap <= 1.3 * most + extra + 1.3 * margin for gap, most, extra, margin in limits)
        if small and not self._zeroed(time, before, reading):
            self._rates = (gaps[0] / (seconds + jitter), gaps[1] / (seconds + jitter))
            return None
        since -= lag  # a pose that stood still may only be catching up
        ideal, told = self._log.pose(since), self._log.totals(since)
        return Jump(before, ideal, told, _name(before, reading), _is_zero(reading))

    def _zeroed(self, time: float, before: Pose, reading: Pose) -> bool:
        """Return whether the pose is back at exactly zero, which only a reset can explain.

        A robot with clean readings that has only turned on the spot may turn back exactly. Noisy
        positions are never exactly zero, even if the robot has not moved.
        """
        if max(reading.gap(Pose())) > 1e-9:
            return False
        told, noise = self._log.totals(time), self._noise
        moved = told.metres > 0 or (told.turned > 0 and not noise.clean)
        return noise.in_position or (moved and not _is_zero(before))

    def reckon(self, jump: Jump, now: float) -> tuple[Pose, tuple[float, float]]:
        """Return where the commands have led since `jump`, and within what metres and radians."""
        told = self._log.totals(now)
        metres, turned = told.metres - jump.told.metres, told.turned - jump.told.turned
        margin = self._noise.margin
        return jump.before.then(self._log.pose(now).seen_from(jump.ideal)), (
            0.1 + margin[0] + 0.4 * metres,
            0.25 + margin[1] + 0.5 * turned + 0.3 * metres,
        )


def _is_zero(pose: Pose) -> bool:
    return max(pose.gap(Pose())) < 0.02


def _name(before: Pose, after: Pose) -> str:
    def near(pose: Pose, scale: float = 1.0) -> bool:
        metres, radians = after.gap(pose)
        return metres < 0.2 * max(scale, 1.0) and radians < 0.4

    metres, radians = after.gap(before)
    scale = abs(after.position) / abs(before.position) if before.position else 1.0
    if _is_zero(after):
        cause = "it was reset"
    elif near(Pose(before.x, -before.y, -before.yaw)) or near(
        Pose(-before.x, before.y, math.pi - before.yaw)
    ):
        cause = "it is mirrored"
    elif metres < 0.2:
        cause = "it is turned"
    elif not 0.67 < scale < 1.5 and near(
        Pose(scale * before.x, scale * before.y, before.yaw), scale
    ):
        cause = "it is in the wrong unit or was shifted"
    else:
        cause = "it is stale, in another frame or another robot's"
    return f"{cause}, since it jumped {metres:.1f} m and {math.degrees(radians):.0f}°"
