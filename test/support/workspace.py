"""A real colcon workspace, for the real `ros2`."""

import importlib.util
import shutil
import subprocess

import pytest

from support.processes import ROOT


def build(workspace, *options):
    """Build a copy of the package, and return the command that runs `ros2` with it sourced."""
    if not (importlib.util.find_spec("launch_ros") and all(map(shutil.which, ("ros2", "colcon")))):
        pytest.skip("needs launch_ros, ros2 and colcon, which come with a ROS 2 distribution")
    ignore = shutil.ignore_patterns(".*", "build", "install", "log", "*.egg-info")
    shutil.copytree(ROOT, workspace / "src/shsvl_ros", ignore=ignore)
    subprocess.run(["colcon", "build", *options], cwd=workspace, check=True)
    return "bash", "-c", 'source "$0" && exec ros2 "$@"', str(workspace / "install/setup.bash")
