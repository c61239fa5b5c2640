"""The likeliest cause of a residual, as a robot's complaint words it."""

import cmath
import math

from shsvl_ros.drive.localization.jumps import is_zero
from shsvl_ros.drive.localization.residual import Mismatch
from shsvl_ros.drive.pose import Pose

FROZEN = "the pose is frozen or the robot is stuck"
STALE = "the pose is stale, and comes late or is frozen"

_NO_MOTION = 0.25
"""The share of the expected distance below which a pose is called frozen."""
_WRONG_DIRECTION = 0.3
"""Radians between the heading and the measured travel beyond which a pose is called turned."""
_MATCH = (0.2, 0.4)
"""Metres and radians within which a jump must match a mirroring or a scaling to be named so."""


def cause_of_mismatch(mismatch: Mismatch) -> str:
    """Return the cause."""
    moved, rotation, (metres, radians), in_rotation, slack, still = mismatch
    if still or (in_rotation and abs(rotation) <= slack[1]):
        return FROZEN
    if in_rotation and rotation * radians < 0:
        return "the pose is mirrored, since it turns the other way"
    if in_rotation:
        return (
            "the pose's yaw is turned or in the wrong unit, or the base cannot reach drive.max_turn"
        )
    if abs(moved) <= min(slack[0], _NO_MOTION * abs(metres)):
        return FROZEN
    if abs(cmath.phase(moved * metres)) > _WRONG_DIRECTION:
        return "the pose is turned or mirrored, since it moves another way than it faces"
    if abs(moved) > abs(metres):
        return "the pose is in the wrong unit, since it moves too far"
    return "the robot is stuck or cannot reach drive.max_speed, or the pose is in the wrong unit"


def cause_of_jump(before: Pose, after: Pose) -> str:
    """Return the cause, with the size of the jump."""

    def near(pose: Pose, scale: float = 1.0) -> bool:
        metres, radians = after.gap(pose)
        return metres < _MATCH[0] * max(scale, 1.0) and radians < _MATCH[1]

    (x, y, yaw), (metres, radians) = before, after.gap(before)
    scale = abs(after.position) / abs(before.position) if before.position else 1.0
    if is_zero(after):
        cause = "it was reset"
    elif near(Pose(x, -y, -yaw)) or near(Pose(-x, y, math.pi - yaw)):
        cause = "it is mirrored"
    elif metres < _MATCH[0]:
        cause = "it is turned"
    elif not 0.67 < scale < 1.5 and near(Pose(scale * x, scale * y, yaw), scale):
        cause = "it is in the wrong unit or was shifted"
    else:
        cause = "it is stale, in another frame or another robot's"
    return f"{cause}, since it jumped {metres:.1f} m and {math.degrees(radians):.0f}°"
