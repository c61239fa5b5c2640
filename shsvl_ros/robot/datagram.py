"""A robot's packet, hello and beacon as one datagram, for transports other than ROS.

    "SV" | header length (uint16) | count (uint16) | length of the hello (uint8) |
    count doubles | a hello, if any | a beacon, if any

Numbers are little-endian. The doubles are the packet of `core/wire/packet.py`. A count of 0 means
that there is no packet.
"""

import struct

from shsvl_ros.core.wire.packet import Message

_MAGIC = b"SV"
_PREFIX = struct.Struct("<2sHHB")
_GARBAGE = Message((), 0)


def pack(packet: Message | None, hello: bytes | None, beacon: bytes | None) -> bytes:
    """Return the datagram that carries those of the three messages that are given."""
    (data, header_length), hello = packet or _GARBAGE, hello or b""
    prefix = _PREFIX.pack(_MAGIC, header_length, len(data), len(hello))
    return prefix + struct.pack(f"<{len(data)}d", *data) + hello + (beacon or b"")


def unpack(datagram: bytes) -> tuple[Message | None, bytes, bytes]:
    """Return any packet, the hello and the beacon. Garbage gives a packet that robots reject."""
    if len(datagram) <= _PREFIX.size:
        return _GARBAGE, b"", b""
    magic, header_length, count, hello_length = _PREFIX.unpack_from(datagram)
    end = _PREFIX.size + 8 * count
    if magic != _MAGIC or end + hello_length > len(datagram):
        return _GARBAGE, b"", b""
    data = struct.unpack_from(f"<{count}d", datagram, _PREFIX.size)
    packet = Message(data, header_length) if count else None
    return packet, datagram[end : end + hello_length], datagram[end + hello_length :]
