import math
import struct

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from shsvl_ros.drive.beacon import Sighting, decode, encode
from shsvl_ros.drive.crowd import Crowd
from shsvl_ros.drive.places import honeycomb
from support.drive import ToldSwarm, beacon_of, rules_at

from benchmarks.parking import park

RULES = rules_at([0j, 1j])[0]
SOUND = beacon_of(RULES, 1, 0j)


def test_beacons_survive_the_wire_in_utm_coordinates():
    flags = {"calling": True, "still": False, "suspect": True, "proven": False, "doubt": 0.5}
    far = beacon_of(RULES, 1, 512345.678 + 5412345.678j, 1e7 + 0.001, speed=0.25, **flags)
    for beacon in (SOUND, far._replace(silent=Sighting(0, 1j, 0.75), echoes=((5, -1.5), (6, 2.0)))):
        assert decode(encode(beacon)) == beacon
    assert len(encode(SOUND)) == 56 + len("r1") + 12


def test_a_beacon_begins_as_those_of_the_first_release_did_and_those_are_read():
    first = struct.pack("<B??Hddf", 1, True, False, 1, 3.0, 4.0, 0.5)
    assert encode(SOUND._replace(position=3 + 4j, speed=0.5))[1:25] == first[1:]
    assert decode(first)[:6] == decode(first + first)[:6] == (1, 3 + 4j, 0.5, True, False, "")


@pytest.mark.parametrize(
    "payload",
    [
        b"",
        encode(SOUND)[:-1],
        encode(SOUND) + b"!",
        b"\x03" + encode(SOUND)[1:],
        *(
            encode(SOUND._replace(**change))
            for change in [
                {"position": complex(math.nan, 0)},
                {"position": 1e300j},
                {"speed": -1},
                {"doubt": -1},
                {"time": math.inf},
                {"name": "<b>"},
                {"echoes": ((1, math.nan),)},
                {"silent": Sighting(0, complex(math.inf, 0))},
            ]
        ),
    ],
)
def test_an_unsound_beacon_is_dropped(payload):
    assert decode(payload) is None


@settings(max_examples=300)
@given(st.integers(1, 69), st.binary(min_size=1, max_size=12), st.booleans())
def test_garbage_leaves_every_obstacle_finite(at, junk, still):
    crowd, payload = Crowd(RULES, session=1), bytearray(encode(SOUND._replace(still=still)))
    payload[at : at + len(junk)] = junk
    if beacon := decode(bytes(payload)):
        crowd.hear(0.0, beacon)
    assert all(math.isfinite(abs(o.centre) + o.doubt) for o in crowd.survey(0.3).obstacles)


@pytest.mark.parametrize("count", [12, 24, 48])
@pytest.mark.slow
def test_the_swarm_s_traffic_does_not_grow_with_its_size(count):
    swarm = ToldSwarm(honeycomb(count, 3.0), 100 + 0j)
    swarm.run(5.0)
    assert swarm.sent == pytest.approx(5 * 120, abs=count)


def test_parked_robots_are_ten_times_quieter():
    swarm = ToldSwarm(honeycomb(7, 2.0), 0j)
    park(swarm)
    before = swarm.sent
    swarm.run(10.0)
    assert swarm.sent - before == 7 * 10
