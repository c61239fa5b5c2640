"""Decides when to publish a goal for an external navigator, such as Nav2."""

from shsvl_ros.drive.pose import Pose
from shsvl_ros.drive.settings import Drive

_RESEND_AFTER = 5.0
"""Seconds that a robot stands before its goal is repeated, which gives Nav2 time to set off."""
_MIN_MOTION = (0.08, 0.2)
"""Metres and radians. A smaller change of the pose may be noise, and does not count as driving."""
_GOAL_TOLERANCE = 0.3
"""Metres within which a robot is at its goal. By default Nav2 stops within 0.25 m."""
_REPEATS_BEFORE_COMPLAINT = 2
"""Repeats of a goal after which the robot complains. One is normal while Nav2 starts."""


class Goals:
    """Sends each goal once, and repeats it only while the robot stands away from it.

    Nav2 drops goals until it is active, so repeats are needed. It also restarts its drive with each
    goal, so they must be rare.
    """

    def __init__(self, drive: Drive) -> None:
        self._drive = drive
        self._sent: complex | None = None
        self._rest: tuple[float, Pose] | None = None
        self._repeats = 0

    @property
    def ignored(self) -> bool:
        """Whether the robot stands away from a goal that it has been sent again and again."""
        return self._repeats >= _REPEATS_BEFORE_COMPLAINT

    def due(self, now: float, goal: complex | None, pose: Pose) -> complex | None:
        """Return `goal` if it is new, or if the robot has been standing away from it."""
        if goal is None:
            self._rest, self._repeats = None, 0
            return None
        since, rest = self._rest or (now, pose)
        moved = any(gap > least for gap, least in zip(pose.gap(rest), _MIN_MOTION, strict=True))
        away = not self._drive.steer and abs(goal - pose.position) > _GOAL_TOLERANCE
        new, self._sent = goal != self._sent, goal
        if new or moved or not away or self._rest is None:
            self._rest, self._repeats = (now, pose), 0
            return goal if new else None
        if now - since < _RESEND_AFTER:
            return None
        self._rest, self._repeats = (now, pose), self._repeats + 1
        return goal
