"""When a goal is sent to whoever drives the robot in our place."""

from shsvl_ros.drive.pose import Pose
from shsvl_ros.drive.settings import Drive

_PATIENCE = 5.0
"""Seconds for which a robot stands before its goal is repeated."""
_MOTION = (0.08, 0.2)
"""Metres and radians that show a drive to be under way."""
_NEAR = 0.3
"""Metres. By default Nav2 stops within 0.25 of its goal."""
_IGNORED = 2
"""Repeats after which that is worth a complaint."""


class Goals:
    """Nav2 drops goals until it is active, and then starts its drive afresh with each one."""

    def __init__(self, drive: Drive) -> None:
        self._drive = drive
        self._sent: complex | None = None
        self._rest: tuple[float, Pose] | None = None
        self._repeats = 0

    @property
    def ignored(self) -> bool:
        """Whether the robot stands away from a goal that it has been sent again and again."""
        return self._repeats >= _IGNORED

    def due(self, now: float, goal: complex | None, pose: Pose) -> complex | None:
        """Return `goal` if it is new, or if the robot has been standing away from it."""
        if goal is None:
            self._rest, self._repeats = None, 0
            return None
        since, rest = self._rest or (now, pose)
        moved = any(gap > least for gap, least in zip(pose.gap(rest), _MOTION, strict=True))
        away = not self._drive.steer and abs(goal - pose.position) > _NEAR
        new, self._sent = goal != self._sent, goal
        if new or moved or not away or self._rest is None:
            self._rest, self._repeats = (now, pose), 0
            return goal if new else None
        if now - since < _PATIENCE:
            return None
        self._rest, self._repeats = (now, pose), self._repeats + 1
        return goal
