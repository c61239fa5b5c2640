"""The environment that keeps a swarm on one machine, whichever middleware it has."""

import os
import shlex
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from shsvl_ros.run import profiles

_RANGE, _ONLY, _RMW = "ROS_AUTOMATIC_DISCOVERY_RANGE", "ROS_LOCALHOST_ONLY", "RMW_IMPLEMENTATION"
_FAST_DDS = "rmw_fastrtps_cpp"
_PROFILE_FILES = ("FASTDDS_DEFAULT_PROFILES_FILE", "FASTRTPS_DEFAULT_PROFILES_FILE")
_WAYS_OUT = (
    "ROS_STATIC_PEERS",
    "ROS_DISCOVERY_SERVER",
    "ROS_SUPER_CLIENT",
    "ROS2_EASY_MODE",
    "FASTDDS_ENVIRONMENT_FILE",
    *_PROFILE_FILES,
    "CYCLONEDDS_URI",
)
"""Each of these can name another computer, whatever the range is."""
_GAZEBO = {
    "GZ_IP": "127.0.0.1",
    "IGN_IP": "127.0.0.1",
    "GZ_RELAY": None,
    "IGN_RELAY": None,
    "GZ_TRANSPORT_IMPLEMENTATION": None,
}

_PROBED = 32
"""On localhost, Fast DDS and Cyclone DDS look for this many participants and no more."""
_PROBED_BY_OLD_CYCLONE = 10
_PORTS = 120
"""Participants that the ports of one DDS domain have room for."""
_SPARE = 8
"""Room for the user's own nodes and tools."""

Changes = dict[str, str | None]


class Discovery(NamedTuple):
    """Changes to the environment, in which None removes a variable, and what to tell the user."""

    changes: Changes
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def discovery(asked: str | None, sim: str, processes: int, folder: Path) -> Discovery:
    """Return the settings for a swarm of `processes`. Any files that they name go in `folder`.

    `asked` is `localhost`, `inherit` or None. Simulated bases choose the first: their topics are
    those of real robots, which the swarm would otherwise command.
    """
    middleware = _middleware()
    chosen = any(map(os.environ.get, (_RANGE, _ONLY, *_WAYS_OUT))) or not _confinable(middleware)
    if asked == "inherit" or (asked is None and sim == "none" and chosen):
        found = _inherited(middleware, processes, folder)
    else:
        found = _localhost(middleware, processes, folder, gazebo=sim == "gazebo")
    if processes > _PORTS and _confinable(found.changes.get(_RMW) or middleware):
        crowded = (
            f"{processes} processes will not fit: a DDS domain has ports for {_PORTS} on one "
            "computer, and the rest spill into the next domain's. Use `shsvl simulate`"
        )
        return found._replace(warnings=(*found.warnings, crowded))
    return found


def changed(environment: Mapping[str, str], changes: Changes) -> dict[str, str]:
    """Return `environment` with `changes` made."""
    return {name: value for name, value in {**environment, **changes}.items() if value is not None}


def _localhost(middleware: str, processes: int, folder: Path, *, gazebo: bool) -> Discovery:
    shared = {_ONLY: "1"} if _is_humble() else {_RANGE: "LOCALHOST"}  # with the user's tools
    warnings = []
    if not _confinable(middleware):
        warnings.append(f"{middleware} cannot be kept on localhost, so the swarm uses {_FAST_DDS}")
        shared[_RMW] = middleware = _FAST_DDS
    changes: Changes = {**dict.fromkeys((_ONLY, *_WAYS_OUT)), _RANGE: "LOCALHOST", **shared}
    if "cyclonedds" not in middleware:
        changes |= _fast_dds(processes, folder)
    elif processes + _SPARE > _cyclone_limit():
        room = profiles.cyclone(min(processes + _SPARE, _PORTS))
        changes["CYCLONEDDS_URI"] = shared["CYCLONEDDS_URI"] = room
    look = " ".join(f"{name}={shlex.quote(value)}" for name, value in shared.items())
    if gazebo:
        changes |= _GAZEBO
        look += " GZ_IP=127.0.0.1 IGN_IP=127.0.0.1"
    note = (
        f"the swarm keeps to localhost: to look at it, `export {look}`; "
        "to let it out, add discovery:=inherit"
    )
    return Discovery(changes, (note,), tuple(warnings))


def _inherited(middleware: str, processes: int, folder: Path) -> Discovery:
    """Leave the user's choice as it is. If that is plain localhost, see that the swarm fits."""
    only = os.environ.get(_ONLY) == "1"
    local = only or (os.environ.get(_RANGE) == "LOCALHOST" and not _is_humble())
    customised = any(map(os.environ.get, _WAYS_OUT))
    if "cyclonedds" in middleware:
        limit, mend = _cyclone_limit(), "raise MaxAutoParticipantIndex in CYCLONEDDS_URI"
        local = local and "MaxAutoParticipantIndex" not in os.environ.get("CYCLONEDDS_URI", "")
    else:
        limit, mend = _PROBED, "widen the range"
    if not (local and _confinable(middleware)):
        return Discovery({})
    if "fastrtps" in middleware and processes + _SPARE > limit and not (customised or only):
        return Discovery(_fast_dds(processes, folder))
    if processes > limit:
        tight = (
            f"{processes} processes will not fit: on localhost {middleware} finds only {limit}. "
            f"Add discovery:=localhost, or {mend}"
        )
        return Discovery({}, warnings=(tight,))
    return Discovery({})


def _fast_dds(processes: int, folder: Path) -> Changes:
    """Return a profile in place of any other. A large swarm's also replaces the range."""
    path, large = folder / "fastdds.xml", processes + _SPARE > _PROBED
    path.write_text(profiles.loopback(processes + _SPARE) if large else profiles.THIS_HOST)
    changes: Changes = dict.fromkeys(_PROFILE_FILES, str(path))
    changes["SKIP_DEFAULT_XML_FILE"] = "1"  # which Fast DDS would take from the working folder
    return changes | ({_RANGE: "SYSTEM_DEFAULT"} if large else {})


def _middleware() -> str:
    if named := os.environ.get(_RMW):
        return named
    from rclpy.utilities import get_rmw_implementation_identifier

    return str(get_rmw_implementation_identifier())


def _confinable(middleware: str) -> bool:
    """Zenoh, for one, reads none of ROS's settings, and goes wherever its router does."""
    return "fastrtps" in middleware or "cyclonedds" in middleware


def _is_humble() -> bool:
    """Humble knows `ROS_LOCALHOST_ONLY`, and not the range."""
    return os.environ.get("ROS_DISTRO") == "humble"


def _cyclone_limit() -> int:
    return _PROBED_BY_OLD_CYCLONE if _is_humble() else _PROBED
