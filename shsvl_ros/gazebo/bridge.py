"""The topics that pass between ROS and Gazebo. Each robot's have the same names on both sides."""

import yaml

from shsvl_ros.scenario import Scenario

WORLD_NAME = "shsvl"


def topic(namespace: str, robot: str, name: str) -> str:
    """Return a robot's topic in full.

    >>> topic("lab/east/", "robot_1", "odom")
    '/lab/east/robot_1/odom'
    """
    return "/" + "/".join([*filter(None, namespace.split("/")), robot, name])


def bridge_yaml(scenario: Scenario, namespace: str = "") -> str:
    """Return the `config_file` of ros_gz_bridge's `parameter_bridge`."""
    twist = (
        "geometry_msgs/msg/TwistStamped" if scenario.drive.stamped else "geometry_msgs/msg/Twist"
    )
    clock = f"/world/{WORLD_NAME}/clock"
    entries = [_entry("/clock", clock, "rosgraph_msgs/msg/Clock", "Clock", "GZ_TO_ROS")]
    for name in scenario.names:
        odom, cmd_vel = topic(namespace, name, "odom"), topic(namespace, name, "cmd_vel")
        entries.append(_entry(odom, odom, "nav_msgs/msg/Odometry", "Odometry", "GZ_TO_ROS"))
        entries.append(_entry(cmd_vel, cmd_vel, twist, "Twist", "ROS_TO_GZ"))
    return yaml.safe_dump(entries, sort_keys=False)


def _entry(ros: str, gazebo: str, ros_type: str, gazebo_type: str, way: str) -> dict[str, str]:
    return {
        "ros_topic_name": ros,
        "gz_topic_name": gazebo,
        "ros_type_name": ros_type,
        "gz_type_name": f"gz.msgs.{gazebo_type}",  # Fortress's bridge takes this spelling too
        "direction": way,
    }
