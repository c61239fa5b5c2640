"""Fast DDS's profile, discovery mode and release, which rclpy can neither set nor tell."""

import os
import re
from pathlib import Path

PROFILE_VARIABLES = ("FASTDDS_DEFAULT_PROFILES_FILE", "FASTRTPS_DEFAULT_PROFILES_FILE")
"""The variables that name a profiles file, for Fast DDS 3 and for Fast DDS 2."""


def disable_type_lookup() -> None:
    """Turn off Fast DDS 3's type lookup service, unless the environment names a profiles file.

    ROS does not need the service, and a data race in it can crash a process while others start.
    Call this before the process makes its first DDS participant.
    """
    if not any(map(os.environ.get, PROFILE_VARIABLES)):
        os.environ[PROFILE_VARIABLES[0]] = str(Path(__file__).with_suffix(".xml"))


def uses_discovery_server() -> bool:
    """Return whether the environment names a discovery server.

    Its clients cannot safely delete an endpoint. When a client deletes a subscription, the server
    stops announcing all of that client's subscriptions, and likewise for publishers. A peer that
    has not yet received such an announcement then never does.
    """
    return any(map(os.environ.get, ("ROS_DISCOVERY_SERVER", "ROS2_EASY_MODE")))


def loaded_library() -> Path | None:
    """Return the file of the Fast DDS that is loaded, if any."""
    try:
        mapped = Path("/proc/self/maps").read_text(errors="surrogateescape").splitlines()
    except OSError:
        return None
    paths = (Path(line.split(maxsplit=5)[-1]) for line in mapped)
    return next((p for p in paths if p.name.startswith(("libfastdds.so", "libfastrtps.so"))), None)


def version_of(library: Path | None) -> tuple[int, ...]:
    """Return the version in the name of `library`, or an empty tuple if it has none.

    A wheel holds copies in place of links, so the whole version may be in a longer name beside it.
    """
    names = (path.name for path in library.parent.glob(f"{library.name}*")) if library else ()
    versions = (tuple(map(int, re.findall(r"\.(\d+)", name))) for name in names)
    return max(versions, key=len, default=())
