import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.drive import ToldSwarm, rules_at

from benchmarks.parking import park
from shsvl_ros.drive.beacon import Beacon, decode, encode
from shsvl_ros.drive.crowd import Crowd
from shsvl_ros.drive.places import honeycomb


def test_beacons_survive_the_wire_in_utm_coordinates():
    beacons = [Beacon(3, 512345.678 + 5412345.678j, 0.25, False, True), Beacon(0, 1j)]
    assert decode(encode(*beacons), robots=4) == beacons
    assert len(encode(beacons[0])) == 25


@pytest.mark.parametrize(
    "payload",
    [
        b"",
        encode(Beacon(1, 0j))[:-1],
        b"\x02" + encode(Beacon(1, 0j))[1:],
        encode(Beacon(2, 0j)),
        encode(Beacon(1, complex(math.nan, 0))),
        encode(Beacon(1, 1e300j)),
        encode(Beacon(1, 0j, speed=-1)),
        encode(Beacon(1, 0j), Beacon(0, 0j, speed=math.inf)),
    ],
)
def test_an_unsound_beacon_is_dropped(payload):
    assert decode(payload, robots=2) == []


@given(st.binary(min_size=20, max_size=20), st.booleans())
def test_garbage_leaves_every_obstacle_finite(tail, still):
    crowd = Crowd(rules_at([0j, 1j])[0])
    if beacons := decode(bytes([1, still, 0, 1, 0]) + tail, robots=2):
        crowd.hear(0.0, beacons)
    assert all(math.isfinite(abs(o.centre) + o.doubt) for o in crowd.obstacles(0.3))


@pytest.mark.parametrize("count", [12, 24, 48])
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
