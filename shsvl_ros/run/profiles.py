"""XML configuration for Fast DDS and Cyclone DDS, for a swarm on one machine."""

import os

_NO_TYPE_LOOKUP = """\
<propertiesPolicy><properties><property>
  <name>fastdds.type_propagation</name><value>disabled</value>
</property></properties></propertiesPolicy>"""
"""Each Fast DDS profile needs this, because it replaces that of `fast_dds.disable_type_lookup`."""

THIS_HOST = f"""\
<profiles xmlns="http://www.eprosima.com/XMLSchemas/fastRTPS_Profiles">
  <participant profile_name="shsvl" is_default_profile="true"><rtps>
    {_NO_TYPE_LOOKUP}
    <builtin><discovery_config>
      <ignoreParticipantFlags>FILTER_DIFFERENT_HOST</ignoreParticipantFlags>
    </discovery_config></builtin>
  </rtps></participant>
</profiles>
"""
"""A Fast DDS profile that ignores other hosts. With the range `LOCALHOST` alone, Fast DDS still
answers a robot that lists this computer as a peer."""

# This profile uses only UDP on loopback. Shared memory slows discovery among fifty participants,
# and small buffers drop packets that must then be resent.
_LOOPBACK = """\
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
    {properties}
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


def loopback(participants: int) -> str:
    """Return a Fast DDS profile with which `participants` find each other, on 127.0.0.1 only."""
    domain = os.environ.get("ROS_DOMAIN_ID", "")
    first_port = 7410 + 250 * (int(domain) if domain.isdecimal() else 0)  # the RTPS port formula
    peers = "".join(_LOCATOR.format(first_port + 2 * k) for k in range(participants))
    tries, own = max(participants, 100), _LOCATOR.format(0)
    return _LOOPBACK.format(properties=_NO_TYPE_LOOKUP, tries=tries, own=own, peers=peers)


def cyclone(participants: int) -> str:
    """Return a `CYCLONEDDS_URI` that has room for this many `participants` on localhost."""
    index = f"<MaxAutoParticipantIndex>{participants - 1}</MaxAutoParticipantIndex>"
    return f"<CycloneDDS><Domain><Discovery>{index}</Discovery></Domain></CycloneDDS>"
