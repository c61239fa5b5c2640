"""Poses to and from ROS's messages."""

import math
from typing import Any

from shsvl_ros.drive.pose import Pose, yaw_of


def pose_of(odometry: Any) -> Pose:
    """Return what an Odometry message reads."""
    point, turn = odometry.pose.pose.position, odometry.pose.pose.orientation
    return Pose(point.x, point.y, yaw_of(turn.x, turn.y, turn.z, turn.w))


def write_pose(pose: Pose, message: Any) -> None:
    """Fill in a geometry_msgs/Pose."""
    message.position.x, message.position.y, yaw = map(float, pose)
    message.orientation.z, message.orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)
