"""One robot, on its own computer."""

from launch import LaunchDescription

from shsvl_ros.run.arguments import ROBOT
from shsvl_ros.run.launching import description
from shsvl_ros.run.plan import robot_plan


def generate_launch_description() -> LaunchDescription:
    """Describe the launch."""
    return description(__file__, robot_plan, ROBOT)
