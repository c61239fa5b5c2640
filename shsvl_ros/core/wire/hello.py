"""The message by which a robot that picks its own links makes itself known to all in range.

version | fingerprint (uint32) | session (uint32) | number (uint16) | period (uint16) | duplicate |
name length | name | x and y (doubles), only if the scenario has `network.range`
"""

import re
import struct
from functools import lru_cache
from typing import NamedTuple

from shsvl_ros.common.settings import MAX_COORDINATE
from shsvl_ros.core.wire.packet import LINK_STATE_VERSION

NAME = re.compile(rb"(?!__)[A-Za-z_]\w{0,99}")
SEQUENCE_NUMBERS = 2**16
_HEAD = struct.Struct("<BIIHH?B")
_POSITION = struct.Struct("<dd")


class Hello(NamedTuple):
    """This is hello `number` from the robot `name`, which sends one every `period` rounds."""

    name: str
    fingerprint: int
    session: int
    number: int
    period: int
    duplicate: bool = False
    """Whether the sender knows of another robot with its name."""
    position: complex | None = None


def encode(hello: Hello) -> bytes:
    """Return the bytes to broadcast."""
    name, at = hello.name.encode(), hello.position
    tail = b"" if at is None else _POSITION.pack(at.real, at.imag)
    return _HEAD.pack(LINK_STATE_VERSION, *hello[1:6], len(name)) + name + tail


@lru_cache(maxsize=1)  # Simulated robots all hear the same bytes.
def decode(payload: bytes) -> Hello | None:
    """Return the hello in `payload`, or None if any part of it is unsound."""
    try:
        version, fingerprint, session, number, period, duplicate, name_length = _HEAD.unpack_from(
            payload
        )
        name, tail = payload[_HEAD.size :][:name_length], payload[_HEAD.size + name_length :]
        position = complex(*_POSITION.unpack(tail)) if tail else None
    except struct.error:
        return None
    if (
        version != LINK_STATE_VERSION
        or not period
        or len(name) != name_length
        or not NAME.fullmatch(name)
    ):
        return None
    if position is not None and not abs(position.real) + abs(position.imag) < 2 * MAX_COORDINATE:
        return None
    return Hello(name.decode(), fingerprint, session, number, period, duplicate, position)
