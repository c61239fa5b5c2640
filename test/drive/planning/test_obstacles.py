"""Scans, the memory of obstacles, and whole robots among obstacles that are on no map."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.drive import body_at, rules_at
from support.maps import at, write_map
from support.room import Room
from support.trials import obstacles as layouts

from shsvl_ros import InputError, Peer, load
from shsvl_ros.drive.localization.belief import Belief
from shsvl_ros.drive.planning.obstacles import Obstacles, scan_of
from shsvl_ros.drive.pose import Command, Pose
from shsvl_ros.physics.lidar import scan_from

LIDAR = {"scan_topic": "scan"}
BOX = [(1.0, 0.5, 0.1)]


def watch(memory, times, discs, robots=(), scanner=Pose(), turn=0.0):  # noqa: B008
    """Show a robot at the origin `discs` at each of `times`, and return the points that last."""
    for now in times:
        memory.take(now, scan_from(scanner, discs, None))
        memory.update(now, Belief(Pose(), Pose()), Command(0.0, turn), robots)
    return np.concatenate([[], *(region.points for region in memory.lasting)])


@pytest.fixture
def memory():
    return Obstacles(rules_at([0j], **LIDAR)[0])


def test_a_simulated_scan_has_the_ranges_of_the_geometry(tmp_path):
    walls = load({"robots": at((2, 2)), "map": str(write_map(tmp_path))}).building.walls
    ranges = scan_from(Pose(2.0, 3.0, math.pi / 2), [(2.0, 4.0, 0.25)], walls).ranges
    assert ranges[0] == pytest.approx(0.75)
    assert ranges[[90, 180, 270]] == pytest.approx([1.5, 2.5, 1.5], abs=0.03)
    assert np.isinf(scan_from(Pose(), [(4.0, 0.0, 0.4)], None).ranges).all()


def test_ranges_are_read_as_drivers_write_them():
    scan = scan_of(0.0, 0.1, [1.0, 0.0, math.nan, math.inf, 0.05, 3.5, -math.inf], (0.12, 3.5))
    assert scan.ranges.tolist() == [1.0, *[math.inf] * 5, 0.12]
    assert (
        scan_of(0.0, 0.1, [math.nan] * 3) is scan_of(0.0, 0.0, [1.0]) is scan_of(0, 1, []) is None
    )


@given(
    st.floats(), st.floats(), st.lists(st.floats(width=32), max_size=9), st.floats(), st.floats()
)
def test_any_scan_is_refused_or_harmless(first, increment, ranges, least, most):
    memory = Obstacles(rules_at([0j], **LIDAR)[0])
    watch(memory, [0.0, 1.0], BOX)
    if scan := scan_of(first, increment, ranges, (least, most)):
        memory.take(2.0, scan)
        memory.update(2.0, Belief(Pose(), Pose()), Command(), [])
    assert np.isfinite(memory.seen).all()


def test_only_what_stays_is_planned_round_and_only_until_it_is_seen_to_have_gone(memory):
    assert not len(watch(memory, [0.0, 0.5], BOX))
    assert len(memory.seen)
    assert np.abs(watch(memory, [1.0], BOX) - (1 + 0.5j)) == pytest.approx(0.1, abs=0.05)
    assert len(watch(memory, [2.0], [(0.5, 0.25, 0.2)], [body_at(0.5 + 0.25j, radius=0.2)]))
    assert not len(watch(memory, [3.0], []))


def test_a_teammate_and_a_smeared_scan_leave_no_mark(memory):
    assert not len(watch(memory, [0.0, 2.0], BOX, [body_at(1 + 0.5j)]))
    assert not len(watch(memory, [3.0, 5.0], BOX, turn=2.0))


def test_a_turtlebot_4_s_lidar_is_mounted_sideways():
    drive = load({"robots": 1, "drive": {"base": "turtlebot4"}}).drive
    memory = Obstacles(rules_at([0j], scan_pose=drive.scan_pose, **LIDAR)[0])
    watch(memory, [0.0], BOX, scanner=Pose(-0.04, 0.0, math.pi / 2))
    assert np.abs(memory.seen - (1 + 0.5j)) == pytest.approx(0.1)


def room_with(obstacles, **drive):
    robots = [{"name": "a", "start": [0, 0], "anchor": [4, 0]}]
    return Room(robots=robots, drive=drive, simulator={"obstacles": obstacles})


def test_an_obstacle_stops_a_base_that_has_no_lidar():
    room = room_with([[2, 0, 0.3]])
    room.run(12.0)
    assert room.trial.outcome.touched
    assert room.floor.positions[0].real < 2 - 0.45 + 1e-9


def test_a_robot_goes_round_a_box():
    room = room_with([[2, 0, 0.3]], **LIDAR)
    room.parks()
    assert abs(room.floor.positions[0] - 4) < 0.05


def test_a_robot_stops_short_of_what_appears_suddenly_and_is_never_planned_round(monkeypatch):
    monkeypatch.setattr("shsvl_ros.drive.parameters.OBSTACLE_PATIENCE", math.inf)
    room = room_with([[2, 0, 0.3]], **LIDAR)
    room.run(30.0)
    assert room.says(0) != "ok"
    assert 0.02 < room.floor.least_wall_gap < 0.1


def test_a_robot_that_is_walled_in_says_so():
    ring = [[math.cos(k * 0.5), math.sin(k * 0.5), 0.3] for k in range(13)]
    room = room_with(ring, **LIDAR)
    room.until(lambda: "which is blocked" in room.says(0))
    assert not (room.trial.outcome.touched or room.trial.outcome.wrong)


def test_a_robot_parks_beside_a_covered_slot_and_takes_it_once_it_is_clear():
    robots = [{"name": "a", "start": [0, 0], "anchor": [3, 0], "offset": [1, 0]}]
    room = Room(robots=robots, drive=LIDAR, simulator={"obstacles": [[3, 0, 0.4]]})
    room.until(lambda: "which is blocked" in room.says(0), limit=40)
    room.run(10.0)
    rested = room.floor.positions[0]
    room.run(10.0)
    assert room.floor.positions[0] == rested
    assert abs(rested - 3) < 0.4 + 0.15 + 0.3
    room.floor.bases[0]._obstacles = [(99, 99, 0.4)]
    room.parks()
    assert abs(room.floor.positions[0] - 3) < 0.05


def test_a_peer_stands_until_it_is_given_scans():
    source = {"robots": [{"name": "a", "start": [0, 0], "anchor": [4, 0]}], "drive": LIDAR}
    peer = Peer(load(source), "a", drive=True)
    for step in range(150):
        peer.locate(step / 20, 0.0, 0.0, 0.0)
        if step == 140:
            assert peer.health.complaints == ("cannot drive: its lidar gives no scans",)
            assert peer.command == (0, 0)
            peer.scan(step / 20, -math.pi, math.pi / 180, [3.0] * 360)
        peer.tick(step / 20)
    assert peer.command.speed > 0


@pytest.mark.parametrize("seed", range(4))
def test_a_swarm_meets_among_obstacles(seed):
    run = layouts.trial(seed)
    assert run.way_exists
    assert run.outcome.clean, run


@pytest.mark.parametrize(
    ("obstacles", "said"),
    [
        ([[0.2, 0, 0.1]], "overlaps robot_1"),
        ([[5, 5, 0]], "a radius that is more than 0"),
        ([5, 5, 1], r"obstacles\[0\]: must be a list of 3"),
    ],
)
def test_bad_obstacles_are_named(obstacles, said):
    with pytest.raises(InputError, match=said):
        load({"robots": at((0, 0)), "simulator": {"obstacles": obstacles}})
