"""Poses and stamps to and from ROS's messages."""

import math
from typing import Any

from shsvl_ros.drive.pose import Pose, yaw_of


def pose_of(message: Any) -> Pose:
    """Return the pose in an Odometry, a PoseStamped or a PoseWithCovarianceStamped."""
    pose = getattr(message.pose, "pose", message.pose)
    return planar(pose.position, pose.orientation)


def planar(point: Any, turn: Any) -> Pose:
    """Return the x, y and yaw of a 3D `point` and the quaternion `turn`."""
    return Pose(point.x, point.y, yaw_of(turn.x, turn.y, turn.z, turn.w))


def stamp_of(message: Any) -> float:
    """Return a message's stamp, in seconds."""
    return float(message.header.stamp.sec + message.header.stamp.nanosec * 1e-9)


def write_pose(pose: Pose, message: Any) -> None:
    """Fill in a geometry_msgs/Pose."""
    message.position.x, message.position.y, yaw = map(float, pose)
    message.orientation.z, message.orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)
