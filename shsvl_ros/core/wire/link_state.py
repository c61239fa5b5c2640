"""A robot's link-state entry, and how entries fill a packet's pages.

    serial (uint32) | session (uint32) | place (uint16) | name length | count | name | keys (uint32)

All is little-endian. Entries follow each other, six bytes to a page, and zeros fill the last.
"""

import struct
import zlib
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from shsvl_ros.core.wire.hello import NAME
from shsvl_ros.core.wire.packet import LINK_STATE_PAGES

NO_PLACE = 0xFFFF
SERIALS = 2**32
PAGE_BYTES = 6
ENTRY_BYTES = PAGE_BYTES * LINK_STATE_PAGES
"""The most bytes of entries in one packet."""
_HEAD = struct.Struct("<IIHBB")


class LinkStateEntry(NamedTuple):
    """The robot `name` uses the links from the robots whose keys are in `hears`."""

    name: str
    session: int
    """Tells this run of its process from any other."""
    serial: int = 0
    hears: tuple[int, ...] = ()
    place: int = NO_PLACE
    """The parking place that a robot of an older release claims. It is only passed on."""

    @property
    def size(self) -> int:
        """The length of the entry on the wire, in bytes."""
        return _HEAD.size + len(self.name) + 4 * len(self.hears)

    def replaces(self, other: "LinkStateEntry") -> bool:
        """Return whether this is the later of two. Serials wrap round, so that none is the last."""
        ahead = (self.serial - other.serial) % SERIALS
        return self > other if ahead in (0, SERIALS // 2) else ahead < SERIALS // 2


@lru_cache(maxsize=1)
def to_pages(entries: tuple[LinkStateEntry, ...]) -> tuple[int, ...]:
    """Return the pages that hold `entries`."""
    data = b"".join(
        _HEAD.pack(e.serial, e.session, e.place, len(e.name), len(e.hears))
        + e.name.encode()
        + _keys(e.hears)
        for e in entries
    )
    return tuple(
        int.from_bytes(data[k : k + PAGE_BYTES], "little") for k in range(0, len(data), PAGE_BYTES)
    )


@lru_cache(maxsize=256)  # Simulated robots hear the same pages.
def from_pages(pages: tuple[int, ...]) -> tuple[LinkStateEntry, ...] | None:
    """Return the entries in `pages`, or None if any is unsound."""
    entries, at = [], 0
    try:
        data = b"".join(page.to_bytes(PAGE_BYTES, "little") for page in pages)
        while len(data) - at >= PAGE_BYTES:
            serial, session, place, name_length, count = _HEAD.unpack_from(data, at)
            name = data[at + _HEAD.size : at + _HEAD.size + name_length]
            hears = struct.unpack_from(f"<{count}I", data, at + _HEAD.size + name_length)
            if not NAME.fullmatch(name) or list(hears) != sorted(set(hears)):
                return None
            entries.append(LinkStateEntry(name.decode(), session, serial, hears, place))
            at += entries[-1].size
    except (OverflowError, struct.error):
        return None
    return tuple(entries)


def digest(hears: Iterable[tuple[int, Iterable[int]]]) -> int:
    """Return a checksum of a graph, given each robot with those that it hears."""
    return zlib.crc32(_keys([key for i, row in sorted(hears) for key in (i, *row, i)]))


def _keys(keys: tuple[int, ...] | list[int]) -> bytes:
    return struct.pack(f"<{len(keys)}I", *keys)
