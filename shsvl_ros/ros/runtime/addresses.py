"""Detects changes in the computer's addresses, which a DDS participant reads only once.

A robot that starts before its Wi-Fi does, or that is given a new address, is otherwise never heard.
"""

import contextlib
import fcntl
import os
import socket
import struct
import time

import rclpy
from rclpy.utilities import get_rmw_implementation_identifier

from shsvl_ros.ros.runtime import fast_dds

_PERIOD = 2.0
"""Seconds between two scans of the interfaces. A scan makes system calls for each of them."""
_GET_FLAGS, _GET_ADDRESS = 0x8913, 0x8915  # Linux's SIOCGIFFLAGS and SIOCGIFADDR
_LOOPBACK, _RUNNING = 0x8, 0x40  # Linux's IFF_LOOPBACK and IFF_RUNNING
_FAST_DDS_CALLS = (
    "_ZN8eprosima7fastdds3dds24DomainParticipantFactory12get_instanceEv",
    "_ZNK8eprosima7fastdds3dds24DomainParticipantFactory18lookup_participantEj",
    "_ZNK8eprosima7fastdds3dds17DomainParticipant7get_qosEv",
    "_ZNK8eprosima7fastdds3dds17DomainParticipant7set_qosERKNS1_20DomainParticipantQosE",
)
"""The mangled C++ names of `get_instance`, `lookup_participant`, `get_qos` and `set_qos`."""
_FIRST_FULL_RESCAN = (2, 14, 4)
"""Before this release, a rescan leaves Fast DDS's existing readers on the old addresses."""


class Addresses:
    """Watches the network interfaces. Make it just before the DDS participant reads them."""

    def __init__(self) -> None:
        self._known = self._latest = _addresses()
        self._due = time.monotonic() + _PERIOD
        if not self._known:
            # Fast DDS 2 tells computers apart by their first addresses. Robots that all start with
            # none would take each other for one computer, and try to talk through shared memory.
            os.environ.setdefault("FASTDDS_BUILTIN_TRANSPORTS", "UDPv4")

    def outdated(self) -> bool:
        """Pass any change on to the middleware. Return whether the node must be remade instead."""
        if time.monotonic() < self._due:
            return False
        self._due = time.monotonic() + _PERIOD
        before, self._latest = self._latest, _addresses()
        if self._latest == before or _rescan():
            return False
        return bool(self._latest - self._known)


def _addresses() -> set[tuple[int, bytes]]:
    """Return the index and the IPv4 address of each running interface other than loopback."""
    found = set()
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        for number, name in socket.if_nameindex():
            request = struct.pack("40s", os.fsencode(name))
            with contextlib.suppress(OSError):  # The interface has no address, or has just gone.
                (flags,) = struct.unpack_from("H", fcntl.ioctl(probe, _GET_FLAGS, request), 16)
                if flags & (_RUNNING | _LOOPBACK) == _RUNNING:
                    found.add((number, fcntl.ioctl(probe, _GET_ADDRESS, request)[20:24]))
    return found


def _rescan() -> bool:
    """Have the middleware read the interfaces again, and return whether it can.

    Fast DDS does so whenever its participant's QoS is set, even to what it was. rclpy has no call
    for that, so this calls the library that is already loaded.
    """
    import ctypes

    middleware = get_rmw_implementation_identifier()
    if "fastrtps" not in middleware:
        return "zenoh" in middleware  # Zenoh needs no rescan: its router is on localhost.
    library = fast_dds.loaded_library()
    if fast_dds.version_of(library) < _FIRST_FULL_RESCAN:
        return False
    try:
        factory, lookup, get_qos, set_qos = map(
            ctypes.CDLL(str(library)).__getitem__, _FAST_DDS_CALLS
        )
    except (OSError, AttributeError):
        return False
    pointer = factory.restype = lookup.restype = get_qos.restype = ctypes.c_void_p
    participant = pointer(lookup(pointer(factory()), rclpy.get_default_context().get_domain_id()))
    return bool(participant) and set_qos(participant, pointer(get_qos(participant))) == 0
