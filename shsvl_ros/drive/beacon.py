"""The message in which a robot says where it is.

A beacon is a promise. One that is `still` says: I will not move until I have sent `repeats` beacons
that are not. Any other says: I go at this speed, and gain speed no faster than the swarm's limit.
Unless it is `quiet`, it also says: more will follow at the full rate.
"""

import math
import re
import struct
from functools import lru_cache
from typing import NamedTuple

from shsvl_ros.drive.pose import plausible

MOST_ECHOES = 8

_VERSION = 2
_HEAD = struct.Struct("<B??Hddf")
"""All of version 1: version, still, calling, robot, x, y and speed."""
_BODY = struct.Struct("<IdffB4HBB")
"""Session, time, doubt, radius, flags, digests, and the lengths of the name and of the echoes."""
_ECHO = struct.Struct("<Id")
_SIGHTING = struct.Struct("<Iddf")
_FLAGS = ("quiet", "suspect", "proven", "unshaped", "strained")
_SIGHTINGS = ("silent", "seen")
"""Each has a flag after those, which says that it follows the echoes."""
_NAME = re.compile(rb"\w{1,100}")
LARGEST = 1e4
"""Metres, for a body and for a doubt."""


class Sighting(NamedTuple):
    """The robot whose name has the checksum `robot` was last within `doubt` of here."""

    robot: int
    position: complex
    doubt: float = 0.0


class Beacon(NamedTuple):
    """Robot number `robot` of its own file is within `doubt` of `position`."""

    robot: int
    position: complex
    speed: float = 0.0
    still: bool = True
    calling: bool = False
    """Asks all others to speak up."""
    name: str = ""
    """Empty from a robot of the first release, which sends nothing from here on."""
    session: int = 0
    """Tells this run of its process from any other."""
    time: float = 0.0
    """On its own clock."""
    doubt: float = 0.0
    radius: float = 0.0
    digests: tuple[int, ...] = (0, 0, 0, 0)
    quiet: bool = True
    suspect: bool = False
    """It does not believe its own pose."""
    proven: bool = True
    unshaped: bool = False
    """It cannot use the packets of some teammate."""
    echoes: tuple[tuple[int, float], ...] = ()
    """For some sessions that it hears: the least that its clock has been ahead of their times."""
    silent: Sighting | None = None
    """A robot that it does not hear."""
    seen: Sighting | None = None
    """A robot that it hears, and that another does not."""
    strained: bool = False
    """It does not hear some teammate, which may be out of range."""


def encode(beacon: Beacon) -> bytes:
    """Return the bytes to broadcast."""
    b, name = beacon, beacon.name.encode()
    flags = sum(bool(getattr(b, flag)) << bit for bit, flag in enumerate(_FLAGS + _SIGHTINGS))
    parts = [
        _HEAD.pack(
            _VERSION, b.still, b.calling, b.robot, b.position.real, b.position.imag, b.speed
        ),
        _BODY.pack(
            b.session,
            b.time,
            min(b.doubt, LARGEST),
            b.radius,
            flags,
            *b.digests,
            len(name),
            len(b.echoes),
        ),
        name,
        *(_ECHO.pack(*echo) for echo in b.echoes),
    ]
    for robot, at, doubt in filter(None, (b.silent, b.seen)):
        parts.append(_SIGHTING.pack(robot, at.real, at.imag, min(doubt, LARGEST)))
    return b"".join(parts)


@lru_cache(maxsize=1)  # simulated robots all hear the same bytes
def decode(payload: bytes) -> Beacon | None:
    """Return the beacon in `payload`, or None if any part of it is unsound."""
    try:
        version, still, calling, robot, x, y, speed = _HEAD.unpack_from(payload)
        if not (plausible(x, y) and 0 <= speed < math.inf):
            return None
        head = robot, complex(x, y), speed, still, calling
        if version == 1 and len(payload) in (_HEAD.size, 2 * _HEAD.size):
            return Beacon(*head, session=robot, quiet=still)
        return _rest(head, payload[_HEAD.size :]) if version == _VERSION else None
    except struct.error:
        return None


def _rest(head: tuple[int, complex, float, bool, bool], data: bytes) -> Beacon | None:
    session, time, doubt, radius, flags, *digests, letters, count = _BODY.unpack_from(data)
    name, data = data[_BODY.size : _BODY.size + letters], data[_BODY.size + letters :]
    echoes = tuple(_ECHO.unpack_from(data, k * _ECHO.size) for k in range(count))
    kinds = [kind for bit, kind in enumerate(_SIGHTINGS, len(_FLAGS)) if flags >> bit & 1]
    tail, sightings, lengths = data[count * _ECHO.size :], {}, [doubt, radius]
    if len(tail) != len(kinds) * _SIGHTING.size:
        return None
    for kind, (robot, x, y, their_doubt) in zip(kinds, _SIGHTING.iter_unpack(tail), strict=True):
        sightings[kind] = Sighting(robot, complex(x, y), their_doubt)
        lengths.append(their_doubt if plausible(x, y) else math.nan)
    timed = all(abs(seconds) < 1e12 for seconds in (time, *(ahead for _, ahead in echoes)))
    if not (timed and all(0 <= length <= LARGEST for length in lengths)):
        return None
    if len(name) != letters or not _NAME.fullmatch(name):
        return None
    quiet, suspect, proven, unshaped, strained = (flags >> k & 1 == 1 for k in range(len(_FLAGS)))
    return Beacon(
        *head,
        name.decode(),
        session,
        time,
        doubt,
        radius,
        tuple(digests),
        quiet,
        suspect,
        proven,
        unshaped,
        echoes,
        sightings.get("silent"),
        sightings.get("seen"),
        strained,
    )
