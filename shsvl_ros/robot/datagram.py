"""A robot's packet and beacon as one run of bytes, for transports other than ROS.

    "SV" | header length (uint16) | count (uint16) | count doubles | a beacon, if any

All is little-endian. The doubles are those of `core/packet.py`, and a count of 0 is no packet.
"""

import struct

from shsvl_ros.core.packet import Message

_MARK = b"SV"
_PREFIX = struct.Struct("<2sHH")
_GARBAGE = Message((), 0)


def pack(packet: Message | None, beacon: bytes | None) -> bytes:
    """Return the datagram that carries either or both."""
    data, header_length = packet or _GARBAGE
    doubles = struct.pack(f"<{len(data)}d", *data)
    return _PREFIX.pack(_MARK, header_length, len(data)) + doubles + (beacon or b"")


def unpack(datagram: bytes) -> tuple[Message | None, bytes]:
    """Return the packet, if any, and the beacon. Garbage gives a packet that robots reject."""
    if len(datagram) <= _PREFIX.size:
        return _GARBAGE, b""
    mark, header_length, count = _PREFIX.unpack_from(datagram)
    end = _PREFIX.size + 8 * count
    if mark != _MARK or end > len(datagram):
        return _GARBAGE, b""
    data = struct.unpack_from(f"<{count}d", datagram, _PREFIX.size)
    return Message(data, header_length) if count else None, datagram[end:]
