"""DDS discovery for a swarm on one machine."""

import os
from pathlib import Path

_RANGE = "ROS_AUTOMATIC_DISCOVERY_RANGE"
_PROFILES = ("FASTDDS_DEFAULT_PROFILES_FILE", "FASTRTPS_DEFAULT_PROFILES_FILE")
_PROBED = 32
"""On localhost, rmw_fastrtps looks for this many participants and no more."""
_SPARE = 8
"""Room for the user's own nodes and tools."""
_PROFILE = """\
<profiles xmlns="http://www.eprosima.com/XMLSchemas/fastRTPS_Profiles">
  <participant profile_name="shsvl" is_default_profile="true">
    <rtps><builtin>
      <mutation_tries>{participants}</mutation_tries>
      <initialPeersList>{peers}</initialPeersList>
    </builtin></rtps>
  </participant>
</profiles>
"""
_PEER = "<locator><udpv4><address>127.0.0.1</address><port>{}</port></udpv4></locator>"


def local_discovery(processes: int, folder: Path) -> dict[str, str]:
    """Return the variables under which `processes` processes all find each other.

    They keep the swarm on localhost, unless the user has chosen a range. A swarm too large for
    Fast DDS's defaults gets a profile, written to `folder`, unless the user has one.
    """
    added = {}
    if not os.environ.get(_RANGE):
        added[_RANGE] = "LOCALHOST"
        if os.environ.get("ROS_DISTRO") == "humble":  # which knows only this older variable
            added["ROS_LOCALHOST_ONLY"] = "1"
    local = (os.environ | added)[_RANGE] == "LOCALHOST"
    if local and processes + _SPARE > _PROBED and not any(map(os.environ.get, _PROFILES)):
        profile = folder / "fastdds.xml"
        profile.write_text(_profile(processes + _SPARE))
        added |= dict.fromkeys(_PROFILES, str(profile))
    return added


def _profile(participants: int) -> str:
    domain = os.environ.get("ROS_DOMAIN_ID", "")
    first_port = 7410 + 250 * (int(domain) if domain.isdecimal() else 0)  # the RTPS port formula
    peers = "".join(_PEER.format(first_port + 2 * k) for k in range(participants))
    return _PROFILE.format(participants=max(participants, 100), peers=peers)
