"""Whole robots meet on an open floor, in virtual time. The judge has the last word."""

import cmath
import math

import numpy as np
import pytest
from support.room import ROOM, Room

from shsvl_ros.drive.pose import Pose
from shsvl_ros.drive.states import State

pytestmark = pytest.mark.slow

SLUGGISH = {"lag": 0.1, "acceleration": 1, "turn_acceleration": 6}


def ring(count, radius=3.0):
    points = [cmath.rect(radius, math.tau * k / count) for k in range(count)]
    return {f"r{k}": [p.real, p.imag, k] for k, p in enumerate(points)}


def crossing(count=4, **sections):
    """Return a room whose robots must each get to the far side of a circle."""
    robots = [
        {"name": name, "start": at, "anchor": [-at[0], -at[1]], "offset": [-at[0], -at[1]]}
        for name, at in ring(count).items()
    ]
    return Room(robots=robots, simulator=SLUGGISH, **{"graph": {"topology": "auto"}, **sections})


def cut(side, begins, ends):
    return [{"at": begins, "do": "partition", "robots": side}, {"at": ends, "do": "heal"}]


@pytest.mark.parametrize(
    "drive",
    [
        {"beacon_rate": 10.0},
        {"max_speed": 3.0, "max_acceleration": 1.0},
        {"max_turn": 0.4},
        {"radius": 0.03, "clearance": 0.02},
        {"radius": 0.6},
    ],
    ids=str,
)
def test_other_robots_and_radios_cross_safely(drive):
    crossing(5, drive=drive).parks()


@pytest.mark.parametrize("begins", [0, 6])
@pytest.mark.parametrize(("count", "side"), [(4, ["r2", "r3"]), (5, ["r0", "r1"])])
def test_after_a_cut_the_minority_stands_and_says_how_to_release_it(count, side, begins):
    room, minority = crossing(count, events=cut(side, begins, 30)), [int(n[1]) for n in side]
    room.run(begins + 3)
    before = room.driven.copy()
    room.run(26 - begins)
    moved = room.driven - before
    assert moved[minority].max() == 0 < np.delete(moved, minority).min()
    for robot in minority:
        assert room.values(robot)["drive"].startswith("stopped: cut off from r")
        assert "set its parameter on_split to drive" in room.says(robot)
    room.parks()


def test_with_on_split_drive_both_sides_of_a_cut_go_on():
    room = Room(ring(4, 5.0), events=cut(["r2", "r3"], 4, 90), drive={"on_split": "drive"})
    room.until(lambda: len(room.parked) == 4, 40)
    at = room.floor.positions
    assert [at[:2].mean(), at[2:].mean()] == pytest.approx([2.5 + 2.5j, -2.5 - 2.5j], abs=0.05)


def test_robots_that_say_goodbye_leave_the_rest_free_to_drive():
    room = Room(ring(5), graph={"topology": "auto"})
    room.run(4.0)
    for robot in range(3):
        goodbye = room.robots[robot].body.goodbye()
        for _ in range(8):
            room.broadcast(robot, goodbye)
    room.dead.update(range(3))
    room.gathers(40)


def test_a_robot_that_leaves_at_speed_says_where_it_came_to_rest():
    room = Room(ring(5, 6.0), simulator=SLUGGISH, events=[{"at": 9, "do": "leave", "robot": "r1"}])
    room.run(8.9)
    assert room.floor.bases[1].velocity.speed > 0.4
    room.run(5.0)
    last = room.robots[0].body.navigator.table.by_name["r1"].beacon
    assert (last.position, last.margin) == pytest.approx((room.floor.positions[1], 0), abs=0.01)


def test_robots_that_hear_each_other_one_way_only_do_not_touch(tmp_path):
    pairs = [(a, b) for a in ("r0", "r1") for b in ("r2", "r3")]
    rows = [f"{at},{a},{b},{loss}\n" for at, loss in ((5, 1), (25, 0)) for a, b in pairs]
    (tmp_path / "links.csv").write_text("".join(rows))
    crossing(network={"links": str(tmp_path / "links.csv")}).parks()


def test_a_blackout_stops_everyone_until_it_ends():
    events = [{"at": 6, "do": "set", "loss": 1}, {"at": 16, "do": "set", "loss": 0.3}]
    room = crossing(events=events)
    room.run(15.0)
    assert {base.velocity for base in room.floor.bases} == {(0.0, 0.0)}
    room.parks()


def test_under_a_steady_delay_of_two_seconds_robots_still_cross():
    crossing(network={"loss": 0.3, "delay": 2.0}, graph={"topology": "complete"}).gathers(250)


@pytest.mark.parametrize("when", [4.0, 6.0, 8.0])
def test_the_rest_park_round_a_robot_killed_on_the_way(when):
    room = Room(ring(7), simulator=SLUGGISH)
    room.run(when)
    room.dead.add(3)
    room.run(5.0)
    room.gathers()


def test_a_restarted_robot_learns_where_a_dead_one_lies():
    robots = [
        {"name": "a", "start": [-3, 0], "offset": [0, 0], "anchor": [-3, 0]},
        {"name": "b", "start": [0, 3], "offset": [3, 0], "anchor": [0, 0]},
        {"name": "c", "start": [-3, 4], "offset": [0, 4], "anchor": [-3, 4]},
    ]
    events = [{"at": 25, "do": "set", "robot": "c", "anchor": [9, 4]}]
    room = Room(robots=robots, events=events, drive={"pose_frame": "world", "roll_call": 3})
    room.run(15.0)
    room.dead.add(1)
    room.run(5.0)
    room.restart(0)  # its straight way will lead through the dead robot
    room.run(10.0)
    room.gathers()
    assert room.floor.positions[0] == pytest.approx(3, abs=0.05)


def test_a_robot_that_is_walled_in_says_how_far_off_it_stops():
    wall = {f"w{k}": at for k, at in enumerate(ring(6, 0.45).values())}
    robots = [{"name": "a", "start": [0, 0], "anchor": [35, 0]}]
    room = Room(robots=robots + [{"name": name, "start": at} for name, at in wall.items()])
    for robot in room.robots[1:]:
        robot.body.hold = True
    room.run(12.0)
    assert room.values(0)["drive"] == "parked"
    assert "it stops 5.0 m from the meeting point" in room.says(0)
    assert not room.trial.outcome.wrong


def in_a_row(pitch, starts):
    """Return a room whose robots have slots `pitch` metres apart, from south to north."""
    slots = [[0, pitch * (k - len(starts) // 2)] for k in range(len(starts))]
    robots = [
        {"start": start or slot, "anchor": slot, "offset": slot}
        for start, slot in zip(starts, slots, strict=True)
    ]
    return Room(robots=robots, objective={"type": "formation"})


@pytest.mark.parametrize("pitch", [0.37, 0.39, 0.42])
def test_a_robot_pulls_in_between_slots_that_leave_no_room_for_its_berth(pitch):
    room = in_a_row(pitch, [None, [-2, 0], None])
    room.parks()
    assert abs(room.floor.positions[1]) < 0.04


def test_a_robot_asks_for_room_rather_than_squeeze_between_standing_teammates():
    """Five teammates stand in a ring about it, with 45 cm between their bodies. It needs 40."""
    wall = [cmath.rect(0.75 / (2 * math.sin(math.pi / 5)), math.tau * k / 5) for k in range(5)]
    robots = [
        {"start": [start.real, start.imag], "anchor": slot, "offset": slot}
        for start, slot in [(0j, [-3, 0]), *((at, [at.real, at.imag]) for at in wall)]
    ]
    room = Room(robots=robots, objective={"type": "formation"})
    room.parks()
    assert room.floor.least_gap > 0.085


def test_nobody_drives_before_all_have_answered():
    room = Room(ring(7))
    room.dead.add(2)
    room.run(14.0)
    assert room.driven.max() == 0
    assert room.values(0)["drive"] == "waiting: has not heard where r2 is"
    room.gathers()


@pytest.mark.parametrize("objective", [{}, {"type": "huber"}], ids=["rendezvous", "huber"])
def test_a_swarm_whose_anchors_follow_its_poses_parks_and_stays(objective):
    robots = [{"name": n, "start": at, "weight": w} for w, (n, at) in enumerate(ROOM.items(), 1)]
    room = Room(robots=robots, objective={"reanchor": True, **objective})
    room.parks()
    before = room.driven.copy()
    room.run(30.0)
    assert room.driven.tolist() == before.tolist()


def test_a_swarm_follows_a_meeting_point_that_drifts():
    room = Room()
    room.parks()
    for tick in range(400):
        for robot, start in zip(room.robots, ROOM.values(), strict=True):
            robot.move_anchor([start[0] + 0.01 * tick, start[1]])
        room.run(0.1)
        mean = np.mean([complex(*start[:2]) for start in ROOM.values()]) + 0.01 * tick
        assert abs(room.floor.positions.mean() - mean) < 0.4
    assert room.floor.least_gap > 0


def test_a_start_that_nav2_has_left_is_free_to_park_on():
    room = Room({"a": [0, 0], "b": [-4, 0], "c": [4, 0]}, drive={"steer": False})
    for tick in range(100):  # Nav2 takes a north
        room.floor.bases[0].pose = Pose(0.0, 0.03 * tick, 0.0)
        room.run(0.1)
    assert np.mean([robot.body.goal for robot in room.robots]) == pytest.approx(0, abs=0.03)


def test_a_probe_keeps_to_the_limits_of_the_base():
    room = Room(drive={"max_speed": 0.08, "max_acceleration": 0.1, "max_turn": 0.8})
    room.until(lambda: room.driven[0] > 0.3)
    room.floor.bases[0].traction = (0.0, 1.0)
    room.until(lambda: room.robots[0].body.navigator.state is State.POSE_IN_DOUBT)
    room.floor.bases[0].traction, commands = (1.0, 1.0), []
    room.until(lambda: commands.append(room.floor.bases[0].velocity) or room.says(0) == "ok")
    speeds, turns = np.abs(commands).T
    assert (speeds.max(), turns.max()) == pytest.approx((0.08, 0.8))
    assert np.diff(speeds).max() <= 0.01 + 1e-9


def test_a_simulator_s_reset_does_no_harm():
    room = Room(drive={"pose_frame": "world"})
    room.run(6.0)
    for base, robot, start in zip(room.floor.bases, room.robots, ROOM.values(), strict=True):
        base.pose = Pose(*start)
        robot.body.relocate()  # as the node does when /clock steps back
    room.parks()


def test_a_robot_whose_versions_run_out_goes_on_in_a_new_session():
    room = Room()
    navigator = room.robots[0].body.navigator
    navigator._reservation.version = 2**32 - 2**24 - 1000
    room.parks()
    assert room.robots[0].body.navigator.session != navigator.session


def beacons_in(room, seconds):
    sent, broadcast = [], room.broadcast
    room.broadcast = lambda *beacon: (sent.append(beacon), broadcast(*beacon))
    room.run(seconds)
    return len(sent)


@pytest.mark.parametrize("count", [12, 24])
def test_the_swarm_s_traffic_does_not_grow_with_its_size(count):
    room = Room(ring(count, 20.0))
    room.run(5.0)
    assert beacons_in(room, 2.0) == pytest.approx(2 * 120, abs=count)


def test_parked_robots_are_ten_times_quieter():
    room = Room()
    room.parks()
    room.run(3.0)
    assert beacons_in(room, 10.0) == 3 * 10
