import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.drive import floor_at, rules_at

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
    crowd.hear(0.0, bytes([1, still, 0, 1, 0]) + tail)
    assert all(math.isfinite(abs(o.centre) + o.doubt) for o in crowd.obstacles(0.3))


@pytest.mark.parametrize("count", [12, 24, 48])
def test_the_swarm_s_traffic_does_not_grow_with_its_size(count):
    floor = floor_at(honeycomb(count, 3.0), 100 + 0j)
    floor.run(5.0)
    assert floor.sent == pytest.approx(5 * 120, abs=count)


def test_parked_robots_are_ten_times_quieter():
    floor = floor_at(honeycomb(7, 2.0), 0j)
    floor.park()
    before = floor.sent
    floor.run(10.0)
    assert floor.sent - before == 7 * 10
