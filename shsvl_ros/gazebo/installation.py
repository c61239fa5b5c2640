"""Which Gazebo and ros_gz this computer has."""

import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

from shsvl_ros.errors import InputError
from shsvl_ros.gazebo.release import FORTRESS, HARMONIC, Release

_BUILT_FOR = re.compile(r"""['"]gz_version['"],\s*default_value=['"](\d+)['"]""")
_LAST_IGNITION = 6
"""The last major version of Gazebo (Fortress) that uses the Ignition names."""
_PROBE_TIMEOUT = 60
"""Seconds that Gazebo gets to print its version, so that a broken one cannot hang the launch."""


@dataclass(frozen=True)
class Installation:
    """A Gazebo that ros_gz can start, and the two files of ros_gz that we run."""

    release: Release
    launch_file: Path
    bridge: Path


def find_installation() -> Installation:
    """Return the installation, or raise `InputError` saying what to install.

    Several Gazebos may be installed. The one that counts is the one ros_gz was built for.
    """
    launch_file = _find("ros_gz_sim", "share/ros_gz_sim/launch/gz_sim.launch.py")
    bridge = _find("ros_gz_bridge", "lib/ros_gz_bridge/parameter_bridge")
    built_for = _BUILT_FOR.search(launch_file.read_text(encoding="utf-8"))
    release = FORTRESS if built_for and int(built_for[1]) <= _LAST_IGNITION else HARMONIC
    version = ["--force-version", built_for[1]] if built_for else []
    probe = [*release.command, *version, "--versions"]
    if not _succeeds(probe):
        raise _missing(f"the Gazebo that ros_gz was built for (`{' '.join(probe)}` fails)")
    return Installation(release, launch_file, bridge)


def _find(package: str, file: str) -> Path:
    for prefix in os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep):
        if prefix and Path(prefix, file).is_file():
            return Path(prefix, file)
    raise _missing(f"the package {package}")


def _succeeds(probe: list[str]) -> bool:
    try:
        subprocess.run(probe, capture_output=True, timeout=_PROBE_TIMEOUT, check=True)
    except (OSError, subprocess.SubprocessError):
        return False
    return True


def _missing(what: str) -> InputError:
    distro = os.environ.get("ROS_DISTRO") or "$ROS_DISTRO"
    return InputError(
        f"cannot find {what}; run `sudo apt install ros-{distro}-ros-gz`, which brings Gazebo "
        f"with it, and then `source /opt/ros/{distro}/setup.bash`"
    )
