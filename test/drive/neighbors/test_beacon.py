import math
import struct
import zlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.drive import beacon_of, line, rules_at

from shsvl_ros.drive.neighbors.beacon import Relay, decode, encode, encode_for_old_releases
from shsvl_ros.drive.neighbors.table import NeighborTable

RULES = rules_at([0j, 1j])[0]
SOUND = beacon_of(RULES, 1, 0j, radius=0.25)
FULL = SOUND._replace(path=line(0, 0.5), goal=1j, versions={5: 7}, relayed=(Relay.of(SOUND),))


def test_beacons_survive_the_wire_in_utm_coordinates():
    at = 512345.678 + 5412345.678j
    details = {"goal": at + 3, "centre": at, "fenced": True, "maybe_at_start": True, "margin": 0.5}
    sent = FULL._replace(position=at, path=line(at, at + 1), route=line(at, at - 2j), **details)
    heard, plain = decode(encode(sent)), {"path": None, "route": None, "relayed": None}
    assert heard._replace(**plain) == sent._replace(**plain)
    assert np.abs(np.append(heard.path - sent.path, heard.route - sent.route)).max() < 1e-3
    assert [relay.beacon._replace(**plain) for relay in heard.relayed] == [SOUND._replace(**plain)]
    assert [(r.session, r.version) for r in heard.relayed] == [(SOUND.session, SOUND.version)]


@pytest.mark.parametrize(("format_", "rest"), [(1, 0), (1, 25), (2, 45)])
def test_the_position_in_a_beacon_of_an_older_release_is_read(format_, rest):
    old = struct.pack("<B??Hddf", format_, True, False, 1, 3.0, 4.0, 0.5) + bytes(rest)
    assert decode(old)[:6] == (1, 3 + 4j, 0.5, True, False, "")


def test_older_releases_are_sent_the_format_that_they_all_read():
    first = struct.pack("<B??Hddf", 1, True, False, 1, 3.0, 4.0, 0.5)
    assert encode_for_old_releases(SOUND._replace(position=3 + 4j, speed=0.5)) == first


@pytest.mark.parametrize(
    "payload",
    [
        b"",
        encode(SOUND)[:-1],
        encode(SOUND) + b"!",
        encode(FULL)[:40] + b"?" + encode(FULL)[41:],
        *(
            encode(SOUND._replace(**change))
            for change in [
                {"position": 1e300j},
                {"speed": -1},
                {"margin": -1},
                {"radius": math.nan},
                {"goal": complex(math.inf, 0)},
                {"name": "<b>"},
                {"relayed": (Relay(1, 1, b"too short"),)},
            ]
        ),
    ],
)
def test_an_unsound_beacon_is_dropped(payload):
    assert decode(payload) is None


@pytest.mark.parametrize("data", [Relay.of(SOUND._replace(name="<b>")).data, encode(FULL)[:-4]])
def test_a_relay_that_is_unsound_or_nested_is_dropped_and_nothing_is_acknowledged(data):
    table = NeighborTable(RULES, session=1)
    news = {"session": 9, "versions": {1: 7, SOUND.session: 1}, "relayed": (Relay(0, 0, data),)}
    table.hear(0.0, decode(encode(SOUND._replace(**news))))
    assert [(session, n.acknowledged) for session, n in table.neighbors.items()] == [(9, 0)]


@settings(max_examples=300)
@given(st.integers(1, len(encode(FULL))), st.binary(min_size=1, max_size=12))
def test_garbage_with_a_right_checksum_leaves_every_region_finite(at, junk):
    table, payload = NeighborTable(RULES, session=1), bytearray(encode(FULL)[:-4])
    payload[at : at + len(junk)] = junk
    if beacon := decode(bytes(payload) + struct.pack("<I", zlib.crc32(payload))):
        table.hear(0.0, beacon)
    assert all(np.isfinite(region.points + region.radius).all() for region in table.regions())
