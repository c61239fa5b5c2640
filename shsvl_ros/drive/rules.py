"""What one robot must know to drive, and the rules that the whole swarm derives from it."""

import math
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from shsvl_ros.drive.places import honeycomb, match
from shsvl_ros.drive.pose import Pose
from shsvl_ros.drive.settings import Drive

if TYPE_CHECKING:
    from shsvl_ros.maps.building import Building

TICK = 0.1
"""Seconds between two commands to moving wheels."""
HEARTBEAT = 10
"""A robot that is quiet sends one beacon in this many periods."""
DIGESTS = ("robots", "starts or offsets", "weights, anchors or objective", "drive limits")
"""The parts of a scenario that robots compare."""
STRAYED = 0.03
"""Metres from its goal at which a parked robot sets off again."""
SLOP = 0.05
"""Metres allowed for a robot that parks a little off its place."""

_LEAST_LOSS, _MOST_LOSS = 0.3, 0.9
_RISK = 1e-4
_OPEN_SHARES = 12
"""Beacons are promises, so their period must not depend on who has been heard of."""


@dataclass(frozen=True)
class DriveRules:
    """Robot number `index` of `names`, which parks at `place` relative to the rendezvous."""

    drive: Drive
    index: int
    names: tuple[str, ...]
    starts: tuple[Pose | None, ...]
    place: complex
    loss: float = 0.0
    digests: tuple[int, ...] = (0,) * len(DIGESTS)
    open: bool = False
    """Whether others than `names` may join. A robot with no offset then claims a place."""
    has_offset: bool = False
    building: "Building | None" = None
    speed: float = math.inf
    """The robot's own limit, which no other counts on."""

    @cached_property
    def name(self) -> str:
        """The robot's own."""
        return self.names[self.index]

    @cached_property
    def numbers(self) -> dict[str, int]:
        """The place of each of `names`."""
        return {name: number for number, name in enumerate(self.names)}

    @cached_property
    def has_company(self) -> bool:
        """Whether there are other robots, or may be."""
        return self.open or len(self.names) > 1

    @cached_property
    def period(self) -> float:
        """Seconds between a moving robot's beacons. The swarm shares one budget of them."""
        return max(TICK, (_OPEN_SHARES if self.open else len(self.names)) / self.drive.beacon_rate)

    @cached_property
    def idle_tick(self) -> float:
        """Seconds between the steps of a robot at rest. A large swarm's beacons need fewer."""
        return max(TICK, min(self.period, self.drive.odom_timeout, 0.5) / 2)

    @cached_property
    def repeats(self) -> int:
        """How many beacons are all lost only once in 10,000 times, at no less than 30% loss."""
        return math.ceil(math.log(_RISK, min(max(self.loss, _LEAST_LOSS), _MOST_LOSS)))

    @cached_property
    def notice(self) -> float:
        """Seconds that `repeats` beacons take."""
        return self.repeats * self.period

    @cached_property
    def braking(self) -> float:
        """What a base is trusted to manage, in m/s²: as much as it accelerates, and at least 1."""
        return max(1.0, self.drive.max_acceleration)

    @cached_property
    def cruise(self) -> float:
        """The top speed: a body's width between beacons, and what can be shed within a notice."""
        drive = self.drive
        return min(drive.max_speed, 2 * drive.radius / self.period, self.braking * self.notice)


def berth(drive: Drive) -> float:
    """Return the distance between centres at which robots plan to pass: twice the clearance."""
    return 2 * (drive.radius + drive.clearance)


def spacing(drive: Drive) -> float:
    """Return the distance between parking places, which lets a late robot through anywhere."""
    return 2 * (berth(drive) + SLOP)


def rules_for(
    drive: Drive,
    names: Sequence[str],
    starts: Sequence[tuple[float, float, float] | None] | None = None,
    offsets: Sequence[tuple[float, float] | None] | None = None,
    loss: float = 0.0,
    costs: object = (),
    open: bool = False,
) -> tuple[DriveRules, ...]:
    """Return every robot's rules. A robot with an offset parks there; the rest share a lattice.

    `costs` is whatever else robots' files must agree on, as plain values.
    """
    names, unknown = tuple(names), [None] * len(names)
    poses = tuple(Pose(*start) if start else None for start in starts or unknown)
    places = {i: complex(*offset) for i, offset in enumerate(offsets or unknown) if offset}
    given = set(places)
    if rest := [i for i in range(len(names)) if i not in places]:
        origins = [(poses[i] or Pose()).position for i in rest]
        places.update(zip(rest, match(origins, honeycomb(len(rest), spacing(drive))), strict=True))
    limits = (drive.radius, drive.clearance, drive.max_speed, drive.max_acceleration)
    timing = (drive.beacon_rate, DriveRules(drive, 0, names, poses, 0j, loss).repeats)
    roster = ((), ()) if open else (names, (poses, tuple(offsets or unknown)))
    parts = (*roster, costs, (limits, timing))
    digests = tuple(zlib.crc32(repr(part).encode()) & 0xFFFF for part in parts)
    return tuple(
        DriveRules(drive, i, names, poses, places[i], loss, digests, open, i in given)
        for i in range(len(names))
    )
