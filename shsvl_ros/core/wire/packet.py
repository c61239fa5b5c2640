"""The message that a robot sends in each round, as a list of doubles.

    version, fingerprint, round, origin, gain id, period, first page, page ..., y ...
    '--------------------------------- header --------------------------------'

In version 2, for robots that pick their own links, the first page is a digest of the sender's view
and the pages hold link-state entries. Once a team has been called to meet or to hold, its versions
are 3 and 4 instead, and the header ends with the fields of `call`.

Every header field is a whole number that a double holds exactly. `decode` trusts nothing: it
returns a packet that is safe to compute with, or raises `Rejected`.
"""

import math
from collections.abc import Sequence
from functools import lru_cache, reduce
from operator import or_
from typing import NamedTuple

import numpy as np

from shsvl_ros.common.arrays import Array
from shsvl_ros.core.wire import call

VERSION, LINK_STATE_VERSION = 1, 2
WITH_CALL = 2
"""What is added to the version of a packet that reports a call."""
LINK_STATE_PAGES = 150
"""The most pages in version 2, which leaves a packet within one Ethernet frame."""
FIELDS = 7
"""The fields of the header before its pages."""
PAGE_BITS = 52
"""The bits in a page, which a double holds exactly."""
MAX_ROBOTS = 4096
"""The most robots in a swarm. A robot's number takes 12 bits of an `origin_id`."""
MAX_ROUND = 2**41
"""That is 1,400 years at 50 Hz, and keeps an `origin_id` below 2**53."""
MAX_PERIOD = 10**8
"""The longest round that a packet may state, in microseconds: ten times the longest real one."""
MAX_VALUE = 1e18
"""The usual bound on the size of y, which is a million times that of a state that has diverged."""

ABSURD_ROUND = "absurd round"
BAD_HEADER = "bad header"
WRONG_LENGTH = "wrong length"


def origin_id(number: int, tag: int) -> int:
    """Return the id of an origin that the robot `tag` starts in round `number`. The higher wins."""
    return number * MAX_ROBOTS + tag


def origin_round(origin: int) -> int:
    """Return the round in which the origin with this id was started."""
    return origin // MAX_ROBOTS


class Packet(NamedTuple):
    """What a robot says in one round."""

    round: int
    origin: int
    """The `origin_id` of the origin from which `y` is measured."""
    gain_id: int
    """Identifies the gains with which `y` was made."""
    period: int
    """How long the sender's rounds last, in microseconds."""
    first_page: int
    pages: tuple[int, ...]
    """Some or all of the sender's view of the live graph."""
    y: Array
    report: call.CallReport | None = None


class Message(NamedTuple):
    """A packet on the wire: the `data` and `layout.data_offset` of a Float64MultiArray."""

    data: Sequence[float]
    header_length: int


class Rejected(Exception):
    """A message that is no packet of this swarm's. Its text is the reason, in a few fixed words."""


class Codec(NamedTuple):
    """The wire format of one swarm."""

    fingerprint: int
    dimension: int
    page_count: int
    version: int = VERSION
    max_value: float = MAX_VALUE

    def encode(self, packet: Packet) -> Message:
        """Return the message that carries `packet`."""
        header = (self.version, self.fingerprint, *packet[:5], *packet.pages)
        if packet.report:
            header = (self.version + WITH_CALL, *header[1:], *call.encode(packet.report))
        return Message([*map(float, header), *packet.y.tolist()], len(header))

    def decode(self, message: Message) -> Packet:
        """Return the packet in `message`, or raise `Rejected`."""
        data, length = tuple(message.data), message.header_length
        if data and data[0] not in (self.version, self.version + WITH_CALL):
            raise Rejected("other version" if math.isfinite(data[0]) else "not finite")
        if len(data) < FIELDS:
            raise Rejected(WRONG_LENGTH)
        if not math.hypot(*data[max(length, FIELDS) :]) < self.max_value:
            raise Rejected("huge" if np.isfinite(data).all() else "not finite")
        if not math.isfinite(math.hypot(*data)):
            raise Rejected("not finite")
        if data[1] != self.fingerprint:
            raise Rejected("other parameters")
        pages_end = length if data[0] == self.version else length - call.FIELDS
        if len(data) - length != self.dimension or not 0 <= pages_end - FIELDS <= self.page_count:
            raise Rejected(WRONG_LENGTH)
        report = None
        if pages_end < length and not (report := call.decode(data[pages_end:length])):
            raise Rejected(BAD_HEADER)
        if (number := math.floor(data[2])) != data[2] or not 0 <= number < MAX_ROUND:
            raise Rejected(ABSURD_ROUND)
        first_pages = self.page_count if self.version == VERSION else 2**32
        origin, gain_id, period, first_page, pages = _read_header(data[3:pages_end], first_pages)
        if origin_round(origin) > number:
            raise Rejected(BAD_HEADER)
        y = np.array(data[length:])
        return Packet(number, origin, gain_id, period, first_page, pages, y, report)


@lru_cache(maxsize=64)  # These fields seldom change, and most senders have the same ones.
def _read_header(
    fields: tuple[float, ...], first_pages: int
) -> tuple[int, int, int, int, tuple[int, ...]]:
    """Return the fields from `origin` to `pages`. The first page must be below `first_pages`."""
    whole = tuple(map(math.floor, fields))
    (origin, gain_id, period, first_page), pages = whole[:4], whole[4:]
    if (
        whole != fields
        or not (origin >= 0 and 0 <= gain_id < 2**53)
        or not (0 < period <= MAX_PERIOD and 0 <= first_page < first_pages)
        or reduce(or_, pages, 0) >> PAGE_BITS  # A negative page has these bits too.
    ):
        raise Rejected(BAD_HEADER)
    return origin, gain_id, period, first_page, pages
