"""Environment variables that confine a swarm's DDS discovery to one machine."""

import os
import shlex
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from shsvl_ros.ros.runtime import fast_dds
from shsvl_ros.run import profiles

_RANGE, _ONLY, _RMW = "ROS_AUTOMATIC_DISCOVERY_RANGE", "ROS_LOCALHOST_ONLY", "RMW_IMPLEMENTATION"
_FAST_DDS = "rmw_fastrtps_cpp"
_PEER_SETTINGS = (
    "ROS_STATIC_PEERS",
    "ROS_DISCOVERY_SERVER",
    "ROS_SUPER_CLIENT",
    "ROS2_EASY_MODE",
    "FASTDDS_ENVIRONMENT_FILE",
    *fast_dds.PROFILE_VARIABLES,
    "CYCLONEDDS_URI",
)
"""Each of these variables can name another computer, whatever the discovery range is."""
_GAZEBO = {
    "GZ_IP": "127.0.0.1",
    "IGN_IP": "127.0.0.1",
    "GZ_RELAY": None,
    "IGN_RELAY": None,
    "GZ_TRANSPORT_IMPLEMENTATION": None,
}
"""The changes that confine Gazebo's own transport to loopback."""

_LOCALHOST_LIMIT = 32
"""On localhost, Fast DDS and Cyclone DDS look for this many participants and no more."""
_HUMBLE_CYCLONE_LIMIT = 10
"""The participants that Cyclone DDS looks for on localhost under ROS 2 Humble."""
_DOMAIN_LIMIT = 120
"""The participants on one computer that the ports of one DDS domain have room for."""
_RESERVED = 8
"""The participants that are reserved for the user's own nodes and tools."""

Changes = dict[str, str | None]


class Discovery(NamedTuple):
    """Changes to the environment, in which None removes a variable, and what to tell the user."""

    changes: Changes
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def discovery(asked: str | None, sim: str, processes: int, folder: Path) -> Discovery:
    """Return the settings for a swarm of `processes`. Any files that they name go in `folder`.

    `asked` is `localhost`, `inherit` or None. With simulated bases, None means `localhost`: their
    topics have the same names as those of real robots, which the swarm would otherwise command.
    """
    middleware = _middleware()
    chosen = any(map(os.environ.get, (_RANGE, _ONLY, *_PEER_SETTINGS))) or not _confinable(
        middleware
    )
    if asked == "inherit" or (asked is None and sim == "none" and chosen):
        found = _inherited(middleware, processes, folder)
    else:
        found = _localhost(middleware, processes, folder, gazebo=sim == "gazebo")
    if processes > _DOMAIN_LIMIT and _confinable(found.changes.get(_RMW) or middleware):
        crowded = (
            f"{processes} processes will not fit: a DDS domain has ports for {_DOMAIN_LIMIT} on "
            "one computer, and the rest spill into the next domain's. Use `shsvl simulate`"
        )
        return found._replace(warnings=(*found.warnings, crowded))
    return found


def changed(environment: Mapping[str, str], changes: Changes) -> dict[str, str]:
    """Return `environment` with `changes` made."""
    return {name: value for name, value in {**environment, **changes}.items() if value is not None}


def _localhost(middleware: str, processes: int, folder: Path, *, gazebo: bool) -> Discovery:
    # `shared` holds the variables that the user's own tools also need, to see the swarm.
    shared = {_ONLY: "1"} if _is_humble() else {_RANGE: "LOCALHOST"}
    warnings = []
    if not _confinable(middleware):
        warnings.append(f"{middleware} cannot be kept on localhost, so the swarm uses {_FAST_DDS}")
        shared[_RMW] = middleware = _FAST_DDS
    changes: Changes = {**dict.fromkeys((_ONLY, *_PEER_SETTINGS)), _RANGE: "LOCALHOST", **shared}
    if "cyclonedds" not in middleware:
        changes |= _fast_dds(processes, folder)
    elif processes + _RESERVED > _cyclone_limit():
        room = profiles.cyclone(min(processes + _RESERVED, _DOMAIN_LIMIT))
        changes["CYCLONEDDS_URI"] = shared["CYCLONEDDS_URI"] = room
    look = " ".join(f"{name}={shlex.quote(value)}" for name, value in shared.items())
    if gazebo:
        changes |= _GAZEBO
        look += " GZ_IP=127.0.0.1 IGN_IP=127.0.0.1"
    note = (
        f"the swarm keeps to localhost: to reach it from another terminal, run `export {look}`; "
        "to reach it from other computers, add discovery:=inherit"
    )
    return Discovery(changes, (note,), tuple(warnings))


def _inherited(middleware: str, processes: int, folder: Path) -> Discovery:
    """Keep the user's discovery settings. On plain localhost, make room for the swarm or warn."""
    only = os.environ.get(_ONLY) == "1"
    local = only or (os.environ.get(_RANGE) == "LOCALHOST" and not _is_humble())
    customised = any(map(os.environ.get, _PEER_SETTINGS))
    if "cyclonedds" in middleware:
        limit, mend = _cyclone_limit(), "raise MaxAutoParticipantIndex in CYCLONEDDS_URI"
        local = local and "MaxAutoParticipantIndex" not in os.environ.get("CYCLONEDDS_URI", "")
    else:
        limit, mend = _LOCALHOST_LIMIT, "widen the range"
    if not (local and _confinable(middleware)):
        return Discovery({})
    if "fastrtps" in middleware and processes + _RESERVED > limit and not (customised or only):
        return Discovery(_fast_dds(processes, folder))
    if processes > limit:
        tight = (
            f"{processes} processes will not fit: on localhost {middleware} finds only {limit}. "
            f"Add discovery:=localhost, or {mend}"
        )
        return Discovery({}, warnings=(tight,))
    return Discovery({})


def _fast_dds(processes: int, folder: Path) -> Changes:
    """Write a Fast DDS profile, and return the changes that select it in place of any other.

    A large swarm's profile lists its loopback peers itself, so ROS's discovery range is turned off.
    """
    path, large = folder / "fastdds.xml", processes + _RESERVED > _LOCALHOST_LIMIT
    path.write_text(profiles.loopback(processes + _RESERVED) if large else profiles.THIS_HOST)
    changes: Changes = dict.fromkeys(fast_dds.PROFILE_VARIABLES, str(path))
    if fast_dds.version_of(fast_dds.loaded_library()) >= (3,):
        changes["FASTRTPS_DEFAULT_PROFILES_FILE"] = None  # Only version 2 needs it, and 3 warns.
    changes["SKIP_DEFAULT_XML_FILE"] = "1"  # Ignore any profile in the working folder.
    return changes | ({_RANGE: "SYSTEM_DEFAULT"} if large else {})


def _middleware() -> str:
    """Return the middleware's name. Fast DDS is loaded meanwhile, so its version can be read."""
    if (named := os.environ.get(_RMW)) and named != _FAST_DDS:
        return named
    from rclpy.utilities import get_rmw_implementation_identifier

    return str(get_rmw_implementation_identifier())


def _confinable(middleware: str) -> bool:
    """Return whether `middleware` can be confined to localhost.

    Zenoh, for example, ignores ROS's discovery settings, and reaches whatever its router does.
    """
    return "fastrtps" in middleware or "cyclonedds" in middleware


def _is_humble() -> bool:
    """Return whether this is Humble, which has `ROS_LOCALHOST_ONLY` but no discovery range."""
    return os.environ.get("ROS_DISTRO") == "humble"


def _cyclone_limit() -> int:
    return _HUMBLE_CYCLONE_LIMIT if _is_humble() else _LOCALHOST_LIMIT
