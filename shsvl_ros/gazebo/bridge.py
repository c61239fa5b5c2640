"""The topics that pass between ROS and Gazebo."""

import posixpath
from functools import partial

import yaml

from shsvl_ros.physics.base import GROUND_TRUTH
from shsvl_ros.scenario import Scenario

WORLD_NAME = "shsvl"


def topic(namespace: str, robot: str, name: str) -> str:
    """Return the fully qualified name of a robot's topic.

    >>> topic("lab/east/", "robot_1", "odom")
    '/lab/east/robot_1/odom'
    """
    return posixpath.join("/", namespace, robot, name)


def bridge_yaml(scenario: Scenario, namespace: str = "") -> str:
    """Return the `config_file` of ros_gz_bridge's `parameter_bridge`."""
    clock = f"/world/{WORLD_NAME}/clock"
    entries = [_entry("/clock", clock, "rosgraph_msgs/msg/Clock", "Clock", "GZ_TO_ROS")]
    for name, own in zip(scenario.names, scenario.drives, strict=True):
        drive, full = own.named(name), partial(topic, namespace, name)
        twist = "geometry_msgs/msg/Twist" + ("Stamped" if drive.stamped else "")
        odom = full(drive.odom_topic), full("odom")
        cmd_vel = full(drive.cmd_vel_topic), full("cmd_vel")
        entries.append(_entry(*odom, "nav_msgs/msg/Odometry", "Odometry", "GZ_TO_ROS"))
        entries.append(_entry(*cmd_vel, twist, "Twist", "ROS_TO_GZ"))
        truth = full(GROUND_TRUTH), full(GROUND_TRUTH)
        entries.append(_entry(*truth, "nav_msgs/msg/Odometry", "Odometry", "GZ_TO_ROS"))
    return yaml.safe_dump(entries, sort_keys=False)


def _entry(ros: str, gazebo: str, ros_type: str, gazebo_type: str, way: str) -> dict[str, str]:
    return {
        "ros_topic_name": ros,
        "gz_topic_name": gazebo,
        "ros_type_name": ros_type,
        "gz_type_name": f"gz.msgs.{gazebo_type}",  # Fortress's bridge takes this spelling too
        "direction": way,
    }
