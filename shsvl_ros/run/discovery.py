"""DDS discovery for a swarm on one machine."""

import os
from pathlib import Path

_RANGE = "ROS_AUTOMATIC_DISCOVERY_RANGE"
_PROFILE_VARIABLES = {
    "libfastdds.so": "FASTDDS_DEFAULT_PROFILES_FILE",
    "libfastrtps.so": "FASTRTPS_DEFAULT_PROFILES_FILE",
}
_PROBED = 32
"""On localhost, rmw_fastrtps looks for this many participants and no more."""
_SPARE = 8
"""Room for the user's own nodes and tools."""

# UDP on loopback alone. Shared memory and the exchange of type descriptions both make discovery
# among fifty participants much slower, and small buffers make it drop what it must then repeat.
_PROFILE = """\
<profiles xmlns="http://www.eprosima.com/XMLSchemas/fastRTPS_Profiles">
  <transport_descriptors><transport_descriptor>
    <transport_id>loopback</transport_id>
    <type>UDPv4</type>
    <receiveBufferSize>4000000</receiveBufferSize>
    <interfaceWhiteList><address>127.0.0.1</address></interfaceWhiteList>
  </transport_descriptor></transport_descriptors>
  <participant profile_name="shsvl" is_default_profile="true"><rtps>
    <userTransports><transport_id>loopback</transport_id></userTransports>
    <useBuiltinTransports>false</useBuiltinTransports>
    <propertiesPolicy><properties><property>
      <name>fastdds.type_propagation</name><value>disabled</value>
    </property></properties></propertiesPolicy>
    <builtin>
      <discovery_config>
        <leaseDuration><sec>60</sec></leaseDuration>
        <leaseAnnouncement><sec>5</sec></leaseAnnouncement>
        <initialAnnouncements><count>1</count></initialAnnouncements>
      </discovery_config>
      <mutation_tries>{tries}</mutation_tries>
      <metatrafficUnicastLocatorList>{own}</metatrafficUnicastLocatorList>
      <initialPeersList>{peers}</initialPeersList>
    </builtin>
  </rtps></participant>
</profiles>
"""
_LOCATOR = "<locator><udpv4><address>127.0.0.1</address><port>{}</port></udpv4></locator>"


def local_discovery(processes: int, folder: Path) -> dict[str, str]:
    """Return the variables under which `processes` processes all find each other.

    They keep the swarm on localhost, unless the user has chosen another range. A swarm too large
    for Fast DDS's own idea of localhost gets a profile in its place, written to `folder`.
    """
    added = {}
    if not os.environ.get(_RANGE):
        added[_RANGE] = "LOCALHOST"
        if os.environ.get("ROS_DISTRO") == "humble":  # which knows only this older variable
            added["ROS_LOCALHOST_ONLY"] = "1"
    local = (os.environ | added)[_RANGE] == "LOCALHOST"
    customised = any(map(os.environ.get, ("ROS_STATIC_PEERS", *_PROFILE_VARIABLES.values())))
    large = processes + _SPARE > _PROBED
    if large and local and not customised and (variable := _profile_variable()):
        profile = folder / "fastdds.xml"
        profile.write_text(_profile(processes + _SPARE))
        added |= {variable: str(profile), _RANGE: "SYSTEM_DEFAULT"}
    return added


def _profile_variable() -> str | None:
    """Return where the middleware looks for a profile, or None unless it is surely Fast DDS."""
    from rclpy.utilities import get_rmw_implementation_identifier

    maps = Path("/proc/self/maps")
    if "fastrtps" not in get_rmw_implementation_identifier() or not maps.exists():
        return None
    loaded = maps.read_text()
    return next((name for library, name in _PROFILE_VARIABLES.items() if library in loaded), None)


def _profile(participants: int) -> str:
    domain = os.environ.get("ROS_DOMAIN_ID", "")
    first_port = 7410 + 250 * (int(domain) if domain.isdecimal() else 0)  # the RTPS port formula
    peers = "".join(_LOCATOR.format(first_port + 2 * k) for k in range(participants))
    return _PROFILE.format(tries=max(participants, 100), own=_LOCATOR.format(0), peers=peers)
