"""The room that robots keep for the drift of wheel odometry, measured between their true poses."""

import pytest
from support.maps import at, write_map
from support.room import Room

pytestmark = pytest.mark.slow


def pair(metres, offsets=None, **drive):
    """Return two robots that have parked, from starts `metres` either side of the origin."""
    robots = [{"start": [-metres, 0, 0]}, {"start": [metres, 0, 3.14]}]
    for robot, offset in zip(robots, offsets or (), strict=False):
        robot["offset"] = offset
    room = Room(robots=robots, drive={"drift": 0.03, **drive}, algorithm={"rate": 10})
    room.parks()
    return room


def apart(room):
    return abs(room.floor.positions[0] - room.floor.positions[1])


@pytest.mark.parametrize("metres", [2, 6])
def test_robots_park_further_apart_by_the_drift_of_both_beyond_the_clearance(metres):
    room = pair(metres)
    assert apart(room) == pytest.approx(0.55 + 2 * 0.03 * metres - 0.05, abs=0.04)
    shown = float(room.values(0)["odometry drift"].split()[1])
    assert shown == pytest.approx(0.03 * room.driven[0], abs=0.015)


@pytest.mark.parametrize("drive", [{"pose_source": "pose"}, {"pose_source": "amcl"}, {"drift": 0}])
def test_a_pose_that_does_not_drift_needs_no_room(drive):
    assert apart(pair(6, **drive)) == pytest.approx(0.55, abs=0.03)


def test_robots_that_pass_each_other_keep_the_drift_of_both_between_them():
    room = pair(5, offsets=[[3, 0], [-3, 0]], drift=0.1)
    assert room.floor.least_gap > 2 * 0.1 * 4  # Each has driven over 4 m by then.


def test_drift_does_not_keep_robots_from_slots_that_are_close_together():
    assert apart(pair(6, offsets=[[-0.23, 0], [0.23, 0]])) == pytest.approx(0.46, abs=0.03)


def test_drift_does_not_close_a_door(tmp_path):
    floor = str(write_map(tmp_path))
    room = Room(robots=at((1, 1), (6, 1)), map=floor, drive={"drift": 0.5}, algorithm={"rate": 10})
    room.parks()
    assert apart(room) < 0.6
