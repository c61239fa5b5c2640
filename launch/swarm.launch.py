"""The whole swarm on this machine, one process per robot."""

from launch import LaunchDescription

from shsvl_ros.run.arguments import SWARM
from shsvl_ros.run.launching import description
from shsvl_ros.run.plan import swarm_plan


def generate_launch_description() -> LaunchDescription:
    """Describe the launch."""
    return description(__file__, swarm_plan, SWARM)
