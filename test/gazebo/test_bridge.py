import yaml

from shsvl_ros.gazebo.bridge import bridge_yaml
from shsvl_ros.scenario import load

KEYS = ["ros_topic_name", "gz_topic_name", "ros_type_name", "gz_type_name", "direction"]


def rows(source, namespace=""):
    entries = yaml.safe_load(bridge_yaml(load(source), namespace))
    assert all(list(entry) == KEYS for entry in entries)
    return [" ".join(entry.values()) for entry in entries]


def test_the_clock_and_odometry_come_and_commands_go():
    assert rows({"robots": [{"name": "ada", "start": [0, 0]}]}) == [
        "/clock /world/shsvl/clock rosgraph_msgs/msg/Clock gz.msgs.Clock GZ_TO_ROS",
        "/ada/odom /ada/odom nav_msgs/msg/Odometry gz.msgs.Odometry GZ_TO_ROS",
        "/ada/cmd_vel /ada/cmd_vel geometry_msgs/msg/Twist gz.msgs.Twist ROS_TO_GZ",
        "/ada/ground_truth /ada/ground_truth nav_msgs/msg/Odometry gz.msgs.Odometry GZ_TO_ROS",
    ]


def test_the_ros_side_follows_the_scenario():
    drive = {"stamped": True, "odom_topic": "base/pose", "cmd_vel_topic": "go"}
    assert rows({"robots": [{"name": "ada", "start": [0, 0]}], "drive": drive}, "a/b")[1:3] == [
        "/a/b/ada/base/pose /a/b/ada/odom nav_msgs/msg/Odometry gz.msgs.Odometry GZ_TO_ROS",
        "/a/b/ada/go /a/b/ada/cmd_vel geometry_msgs/msg/TwistStamped gz.msgs.Twist ROS_TO_GZ",
    ]


def test_every_robot_is_bridged():
    assert len(set(rows({"robots": 12}))) == 1 + 3 * 12
