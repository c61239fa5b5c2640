"""One robot, on its own computer."""

from launch import LaunchDescription

from shsvl_ros.arguments import ROBOT
from shsvl_ros.launching import description
from shsvl_ros.plan import robot_plan


def generate_launch_description() -> LaunchDescription:
    """Describe the launch."""
    return description(__file__, robot_plan, ROBOT)
