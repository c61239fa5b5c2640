"""The simulator and the bridge, as commands for the plan."""

import json
import shlex
from pathlib import Path

from shsvl_ros.gazebo.files import write_files
from shsvl_ros.gazebo.installation import find_installation
from shsvl_ros.scenario import Scenario


def commands(
    scenario: Scenario, folder: Path, namespace: str, headless: bool
) -> dict[str, list[str]]:
    """Check the installation, write the two files into `folder`, and return argv by name."""
    found = find_installation()
    world, bridge = write_files(scenario, folder.absolute(), found.release, namespace)
    gz_args = shlex.join(["-r", *(["-s"] if headless else []), str(world)])  # Quoted for a shell.
    config_file = json.dumps(str(bridge), ensure_ascii=False)  # Quoted for a YAML parser.
    return {
        "gazebo": ["ros2", "launch", str(found.launch_file), f"gz_args:={gz_args}"],
        "bridge": [
            str(found.bridge),
            *("--ros-args", "--log-level", "warn"),
            *("-r", f"__ns:=/{namespace.strip('/')}"),
            *("-p", f"config_file:={config_file}"),
        ],
    }
