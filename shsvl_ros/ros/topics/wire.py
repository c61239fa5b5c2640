"""MultiArrays to and from bytes, without building a message object for the plain case.

The plain case is little-endian CDR with no dimensions in the layout, which is what robots send:

    00 01 xx xx | 0 dimensions | data_offset | count | padding | count doubles
    00 01 xx xx | 0 dimensions | data_offset | count | count bytes
"""

import struct
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from rclpy.serialization import deserialize_message
from std_msgs.msg import Float64MultiArray, UInt8MultiArray

from shsvl_ros.core.wire.packet import Message

_LITTLE_ENDIAN = b"\x00\x01"
_BEFORE_DOUBLES, _BEFORE_BYTES = struct.Struct("<2s2xIII4x"), struct.Struct("<2s2xIII")


def serialize(data: Sequence[float], data_offset: int = 0) -> bytes:
    """Return the serialized Float64MultiArray."""
    prefix = _BEFORE_DOUBLES.pack(_LITTLE_ENDIAN, 0, data_offset, len(data))
    return prefix + _doubles(len(data)).pack(*data)


def serialize_bytes(data: bytes) -> bytes:
    """Return the serialized UInt8MultiArray."""
    return _BEFORE_BYTES.pack(_LITTLE_ENDIAN, 0, 0, len(data)) + data


def deserialize(raw: bytes) -> Message:
    """Return the data and the data offset in `raw`; no data if it is not a Float64MultiArray."""
    if len(raw) >= (start := _BEFORE_DOUBLES.size):
        encoding, dimensions, data_offset, count = _BEFORE_DOUBLES.unpack_from(raw)
        if encoding == _LITTLE_ENDIAN and dimensions == 0:
            if start + 8 * count > len(raw):
                return Message((), 0)
            return Message(_doubles(count).unpack_from(raw, start), data_offset)
    message = _by_middleware(raw, Float64MultiArray)
    return Message(tuple(message.data), message.layout.data_offset)


def deserialize_bytes(raw: bytes) -> bytes:
    """Return the data in `raw`; none if it is not a UInt8MultiArray."""
    if len(raw) >= (start := _BEFORE_BYTES.size):
        encoding, dimensions, _, count = _BEFORE_BYTES.unpack_from(raw)
        if encoding == _LITTLE_ENDIAN and dimensions == 0:
            return raw[start : start + count] if start + count <= len(raw) else b""
    return bytes(_by_middleware(raw, UInt8MultiArray).data)


@lru_cache(maxsize=16)
def _doubles(count: int) -> struct.Struct:
    return struct.Struct(f"<{count}d")


def _by_middleware(raw: bytes, kind: type) -> Any:
    """Return the message in `raw`, or an empty one if it is not of that `kind`."""
    dimensions = min(int.from_bytes(raw[4:8], "little"), int.from_bytes(raw[4:8], "big"))
    if dimensions > len(raw):  # The middleware would allocate that many dimensions unchecked.
        return kind()
    try:
        return deserialize_message(raw, kind)
    except Exception:  # Each ROS distribution raises a different type.
        return kind()
