"""A simulated differential-drive base."""

import math
from collections.abc import Sequence

from shsvl_ros.drive.places import honeycomb, nearest_free
from shsvl_ros.drive.pose import Command, Pose
from shsvl_ros.drive.rules import spacing
from shsvl_ros.drive.settings import Drive

WATCHDOG = 0.5
"""Seconds for which a base drives on once its commands have stopped."""


class Base:
    """Does at once what it is told, until the command is `WATCHDOG` old."""

    def __init__(self, pose: Pose) -> None:
        self.pose, self.command = pose, Command()
        self._now = self._expires = 0.0

    def obey(self, command: Command) -> None:
        """Take a new command. One that is not finite stops the base."""
        self.command = command if math.isfinite(sum(command)) else Command()
        self._expires = self._now + WATCHDOG

    def advance(self, now: float) -> None:
        """Drive on until `now`."""
        self.pose = self.pose.after(self.command, max(0.0, min(now, self._expires) - self._now))
        self._now = now
        if now >= self._expires:
            self.command = Command()


def standing_places(
    drive: Drive, starts: Sequence[tuple[float, float, float] | None]
) -> list[Pose]:
    """Return where a simulator puts each robot: at its start, or else apart, near the others."""
    known = [complex(*start[:2]) for start in starts if start]
    centre = sum(known) / len(known) if known else 0j
    taken = [(point, spacing(drive)) for point in known]
    poses = []
    for start, spot in zip(starts, honeycomb(len(starts), 3 * spacing(drive)), strict=True):
        if start is None:
            point = nearest_free(centre + spot, taken, drive.clearance)
            taken.append((point, spacing(drive)))
            start = (point.real, point.imag, 0.0)
        poses.append(Pose(*start))
    return poses
