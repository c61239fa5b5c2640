"""Float64MultiArray to and from bytes, without building a message object for the plain case.

The plain case is little-endian CDR with no dimensions in the layout, which is what robots send:

    00 01 xx xx | 0 dimensions | data_offset | count | padding | count doubles
"""

import struct
from collections.abc import Sequence

from rclpy.serialization import deserialize_message
from std_msgs.msg import Float64MultiArray

from shsvl_ros.core.wire.packet import Message

_LITTLE_ENDIAN = b"\x00\x01"
_PREFIX = struct.Struct("<2s2xIII4x")


def serialize(data: Sequence[float], data_offset: int = 0) -> bytes:
    """Return the serialized message."""
    count = len(data)
    return _PREFIX.pack(_LITTLE_ENDIAN, 0, data_offset, count) + struct.pack(f"<{count}d", *data)


def deserialize(raw: bytes) -> Message:
    """Return the data and the data offset in `raw`; no data if it is not such a message."""
    if len(raw) >= _PREFIX.size:
        encoding, dimensions, data_offset, count = _PREFIX.unpack_from(raw)
        if encoding == _LITTLE_ENDIAN and dimensions == 0:
            if _PREFIX.size + 8 * count > len(raw):
                return Message((), 0)
            return Message(struct.unpack_from(f"<{count}d", raw, _PREFIX.size), data_offset)
        if min(dimensions, int.from_bytes(raw[4:8], "big")) > len(raw):
            return Message((), 0)  # The middleware would allocate that many dimensions unchecked.
    try:
        message = deserialize_message(raw, Float64MultiArray)
    except Exception:  # Each ROS distribution raises a different type.
        return Message((), 0)
    return Message(tuple(message.data), message.layout.data_offset)
