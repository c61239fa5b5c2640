"""The message in which a robot says where it is, what it has reserved and what it has heard.

All is little-endian: `_HEAD`, `_BODY`, the name, the points of the path and the route, the
versions, each relayed beacon after its length, and a CRC-32. Releases before this one began their
beacons with the same `_HEAD`, so their robots can be kept clear of.
"""

import math
import re
import struct
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import compress
from typing import NamedTuple

import numpy as np

from shsvl_ros.common.arrays import Array
from shsvl_ros.drive.pose import plausible

NO_POINTS: Array = np.zeros(0, dtype=complex)
MOST_POINTS = 255
LAST_VERSION = 2**32 - 2**24
"""A robot begins a new session before its version would overflow, after some 4,000 km."""

_FORMAT = 3
_HEAD = struct.Struct("<B??Hddf")
"""Format, `still`, `calling`, `robot`, x, y and `speed`."""
_BODY = struct.Struct("<IIfffH4HIIIBfIII8dBBBH")
"""`session`, `version`, `radius`, `margin`, `range`, flags, `digests`, `epoch`, `members`,
`blocked_by`, `priority`, `drift`, `arrival`, the claim's `serial` and `view`, `goal`, `centre`,
`estimate`, the claim's `anchor`, and the lengths of the name, the path, the route and the versions.
"""
_SENDER = struct.Struct("<II")
"""`session` and `version`, with which `_BODY` begins."""
_LENGTH, _CHECK = struct.Struct("<H"), struct.Struct("<I")
_FLAG_BITS = tuple(1 << bit for bit in range(13))
"""A bit for each of the last fields of `Beacon`, from `quiet` on."""
_NAME = re.compile(rb"\w{1,100}")
_MILLIMETRE = 1e-3
_LARGEST = 1e4
"""The largest radius, margin, range or drift that a beacon may hold, in metres."""
_NOWHERE = complex(math.nan, math.nan)


class Claim(NamedTuple):
    """A robot's part in the sharing out of slots. `slot_agreement` explains the fields."""

    anchor: complex | None = None
    serial: int = 0
    view: int = 0


class Beacon(NamedTuple):
    """The centre of robot `name` stays within `margin` of `position` or of a point of `path`."""

    robot: int
    """Its number in its own scenario file."""
    position: complex
    speed: float = 0.0
    """Its top speed, in m/s."""
    still: bool = True
    calling: bool = False
    """It needs every other robot to send beacons at the full rate."""
    name: str = ""
    """Empty if the robot runs another release, of whose beacon only the fields above are read."""
    session: int = 0
    """Tells this run of its process from any other."""
    version: int = 0
    """Rises with each beacon, by at least the millimetres that the reserved region has spread."""
    radius: float = 0.0
    margin: float = 0.0
    range: float = 0.0
    """The furthest that it has lately heard a teammate, in metres."""
    digests: tuple[int, ...] = (0, 0, 0, 0)
    epoch: int = 0
    """How often its membership has changed."""
    members: int = 0
    """A checksum of that membership."""
    blocked_by: int = 0
    """The session of the first teammate that stands on its route, or 0."""
    priority: int = 0
    drift: float = 0.0
    """Metres of room that it will want about its place, for the drift of its odometry."""
    arrival: int = 0
    """A checksum of its latest call and its team, once it rests at its place; until then 0."""
    claim: Claim = Claim()
    goal: complex | None = None
    centre: complex | None = None
    """The meeting point about which it lays out the places."""
    estimate: complex | None = None
    path: Array = NO_POINTS
    """The points that it has reserved, or asks to."""
    route: Array = NO_POINTS
    """Where it plans to go after those."""
    versions: Mapping[int, int] = {}
    """The highest `version` that it knows of, by session. These are its acknowledgements."""
    relayed: tuple["Relay", ...] = ()
    quiet: bool = True
    """Its next beacon may come only after a heartbeat."""
    mobile: bool = True
    """It takes a place and gives way."""
    has_slot: bool = False
    suspect: bool = False
    """It does not believe its own pose."""
    maybe_at_start: bool = False
    """Its pose has yet to be tested, and no other node may have driven it off its `start`."""
    late_packets: bool = False
    strung_out: bool = False
    """Some teammate is out of its radio range."""
    lagging: bool = False
    """It lacks news of a robot that it does not hear, and asks for relays."""
    fenced: bool = False
    goodbye: bool = False
    """It is leaving, and is no longer to be counted."""
    streamed: bool = False
    """Its anchor comes as a stream, so the team's estimate may be noisy."""
    asking: bool = False
    """It asks the robot that it is `blocked_by` to give way."""
    misses_teammate: bool = False
    """A teammate may have died or been cut off, as `suspicion` explains."""

    @property
    def points(self) -> Array:
        """Its position, and then its path."""
        return points_from(self.position, self.path)

    @property
    def tip(self) -> complex:
        """The end of its path, where it will stand if it reserves no more."""
        return self.path.item(-1) if len(self.path) else self.position


@dataclass
class Relay:
    """Another robot's beacon as it is passed on, without its own versions and relays.

    Most robots have already heard it directly, so it is decoded only when `beacon` is asked for.
    """

    session: int
    version: int
    data: bytes

    @classmethod
    def of(cls, beacon: Beacon) -> "Relay":
        """Return the relay that passes `beacon` on."""
        return cls(beacon.session, beacon.version, _write(beacon._replace(versions={}, relayed=())))

    @cached_property
    def beacon(self) -> Beacon | None:
        """The beacon, or None if any part of it is unsound."""
        try:
            return _read(self.data, may_relay=False)
        except (struct.error, ValueError):
            return None


def points_from(first: complex, rest: Array) -> Array:
    """Return the point `first`, and then the `rest`."""
    points = np.empty(len(rest) + 1, dtype=complex)
    points[0], points[1:] = first, rest
    return points


def encode(beacon: Beacon) -> bytes:
    """Return the bytes to broadcast."""
    data = _write(beacon)
    return data + _CHECK.pack(zlib.crc32(data))


def _write(beacon: Beacon) -> bytes:
    b, name = beacon, beacon.name.encode()
    flags = sum(compress(_FLAG_BITS, b[-len(_FLAG_BITS) :]))
    points = b.goal, b.centre, b.estimate, b.claim.anchor
    goal, centre, estimate, anchor = [_NOWHERE if point is None else point for point in points]
    parts = [
        _head(_FORMAT, b),
        _BODY.pack(
            *(b.session, b.version, b.radius, min(b.margin, _LARGEST), min(b.range, _LARGEST)),
            *(flags, *b.digests, b.epoch, b.members, b.blocked_by, b.priority),
            *(min(b.drift, _LARGEST), b.arrival, b.claim.serial, b.claim.view),
            *(goal.real, goal.imag, centre.real, centre.imag, estimate.real, estimate.imag),
            *(anchor.real, anchor.imag, len(name), len(b.path), len(b.route), len(b.versions)),
        ),
        name,
        _write_points(b),
        struct.pack(f"<{2 * len(b.versions)}I", *b.versions, *b.versions.values()),
    ]
    for relay in b.relayed:
        parts += [_LENGTH.pack(len(relay.data)), relay.data]
    return b"".join(parts)


def _write_points(b: Beacon) -> bytes:
    """Return the path and the route, in whole millimetres from the position."""
    if not (len(b.path) or len(b.route)):
        return b""
    offsets = np.rint(((np.concatenate([b.path, b.route]) - b.position) / _MILLIMETRE).view(float))
    return np.minimum(np.maximum(offsets, -32767), 32767).astype("<i2").tobytes()


def encode_for_old_releases(beacon: Beacon) -> bytes:
    """Return the position alone, in the format that every release reads."""
    return _head(1, beacon)


def _head(format_: int, b: Beacon) -> bytes:
    x, y = b.position.real, b.position.imag
    return _HEAD.pack(format_, b.still, b.calling, b.robot, x, y, b.speed)


@lru_cache(maxsize=1)  # Simulated robots all hear the same bytes.
def decode(payload: bytes) -> Beacon | None:
    """Return the beacon in `payload`, or None if any part but a `Relay` is unsound."""
    try:
        format_, still, _, robot, x, y, speed = _HEAD.unpack_from(payload)
        data, check = payload[: -_CHECK.size], payload[-_CHECK.size :]
        if check == _CHECK.pack(zlib.crc32(data)):
            return _read(data, may_relay=True)
        _require(format_ in (1, 2) and plausible(x, y) and 0 <= speed < math.inf)
        return Beacon(robot, complex(x, y), speed, still, session=robot, mobile=False)
    except (struct.error, ValueError):
        return None


def _read(data: bytes, may_relay: bool) -> Beacon:
    format_, still, calling, robot, x, y, speed = _HEAD.unpack_from(data)
    position = complex(x, y)
    _require(plausible(x, y) and 0 <= speed < math.inf)
    session, version, radius, margin, range_, flags, *rest = _BODY.unpack_from(data, _HEAD.size)
    digests, (epoch, members, blocked_by, priority, drift, arrival) = tuple(rest[:4]), rest[4:10]
    goal, centre, estimate, anchor = map(_point, rest[12:20:2], rest[13:20:2])
    claim, (letters, reserved, planned, known) = Claim(anchor, *rest[10:12]), rest[20:]
    at = _HEAD.size + _BODY.size
    name, at = data[at : at + letters], at + letters
    _require(format_ == _FORMAT and bool(_NAME.fullmatch(name)))
    _require(0 <= radius <= _LARGEST and 0 <= margin <= _LARGEST)
    _require(0 <= range_ <= _LARGEST and 0 <= drift <= _LARGEST)
    offsets = np.frombuffer(data, "<i2", 2 * (reserved + planned), at)
    points = position + (offsets * _MILLIMETRE).view(complex) if len(offsets) else NO_POINTS
    at += offsets.nbytes
    versions, at = struct.unpack_from(f"<{2 * known}I", data, at), at + 8 * known
    relayed = []
    while at < len(data):
        (length,), at = _LENGTH.unpack_from(data, at), at + _LENGTH.size
        _require(may_relay and at + length <= len(data))
        inner, at = data[at : at + length], at + length
        sender, its_version = _SENDER.unpack_from(inner, _HEAD.size)
        relayed.append(Relay(sender, its_version, inner))
    return Beacon(
        *(robot, position, speed, still, calling, name.decode(), session, version, radius, margin),
        *(range_, digests, epoch, members, blocked_by, priority, drift, arrival, claim),
        *(goal, centre, estimate, points[:reserved], points[reserved:]),
        dict(zip(versions[:known], versions[known:], strict=True)),
        tuple(relayed),
        *_flags(flags),
    )


@lru_cache(maxsize=64)
def _flags(bits: int) -> tuple[bool, ...]:
    return tuple(bits & bit > 0 for bit in _FLAG_BITS)


def _point(x: float, y: float) -> complex | None:
    if math.isnan(x):
        return None
    _require(plausible(x, y))
    return complex(x, y)


def _require(sound: bool) -> None:
    if not sound:
        raise ValueError("unsound beacon")
