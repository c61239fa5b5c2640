"""Whole robots in virtual time, with old news, strangers, twins, and others who take the wheels."""

import struct
from dataclasses import replace

import pytest
from support.room import ROOM, Room, scenario_of

from shsvl_ros.drive.pose import Command
from shsvl_ros.drive.states import State
from shsvl_ros.robot.share import config_of, robot_of, rules_of

CROSS = {"a": [-2, 0, 0], "b": [2, 0.05, 3.14], "c": [0, 2, -1.57], "d": [0.05, -2, 1.57]}
CROSSING = [{"name": n, "start": p, "offset": [-p[0] / 2, -p[1] / 2]} for n, p in CROSS.items()]


def delay(room, seconds, robots=None):
    for robot in robots or room.robots:
        network = replace(room.scenario.network, delay=seconds)
        robot.faults.network = network


def swap(room, number, scenario, name):
    """Run another file's robot on base `number`, and let its packets go nowhere."""
    index = scenario.number(name)
    robot = robot_of(scenario, config_of(scenario), index, rules_of(scenario)[index], session=7)
    room.robots[number], room.hearers[number] = robot, []
    for hearers in room.hearers:
        hearers[:] = [i for i in hearers if i != number]


@pytest.mark.parametrize("begins", [0.1, 0.6, 1.2])
@pytest.mark.parametrize("seconds", [0.3, 1.0, 1.5, 4.0])
@pytest.mark.slow
def test_under_delay_robots_slow_or_stand_and_head_only_for_the_team_s_answer(seconds, begins):
    room = Room(robots=CROSSING)
    room.until(lambda: room.driven.min() > begins)
    delay(room, seconds)
    for _ in range(400):
        estimates = {i: complex(*agent.estimate) for i, agent in room.agents.items()}
        room.run(0.1)  # in which each robot steers once
        for i, robot in enumerate(room.robots):
            if robot.body.navigator.state is State.DRIVING:
                assert min(abs(estimates[i]), abs(complex(*room.agents[i].estimate))) < 0.3
            if abs(complex(*room.agents[i].estimate)) > 2:  # its own opinion
                assert room.says(i) != "ok" or room.agents[i].stable_rounds < 20
    assert all(room.says(i) != "ok" or room.there(i) or i not in room.parked for i in range(4))
    delay(room, 0.0)
    room.parks()


def test_a_team_whose_packets_go_unused_is_not_called_a_team():
    room = Room(robots=CROSSING)
    room.run(3.0)
    delay(room, 1.5)
    room.run(9.0)
    assert room.values(0)["team"] == "1 of 4"
    assert "cannot use the packets of b, c, d" in room.says(0)
    assert "too late to shape the estimate" in room.values(0)["drive"]


def test_one_robot_s_slow_radio_leads_to_no_contact():
    room = Room(robots=CROSSING)
    room.until(lambda: room.driven.min() > 0.6)
    delay(room, 2.0, room.robots[:1])
    room.run(30.0)
    assert room.floor.least_gap > 0


def test_a_stranger_in_the_way_is_named_and_driven_round():
    four = {**ROOM, "d": [2.4, 2.05, 0.0]}
    room, old = Room(four, graph={"topology": "complete"}), scenario_of(drive={"roll_call": 1})
    for number in range(3):
        room.robots[number] = robot_of(old, config_of(old), number, rules_of(old)[number], number)
        room.hearers[number] = [i for i in range(3) if number in old.graph.hears[i]]
    room.hearers[3] = []
    room.until(lambda: room.parked == {0, 1, 2})
    assert room.floor.least_gap > 0
    assert {room.says(i) for i in range(3)} == {"keeps clear of d, not in its scenario"}
    assert "the scenario of a, b, c has other robots than its own" in room.says(3)


@pytest.mark.parametrize(
    ("change", "part"),
    [
        ({"starts": {**ROOM, "a": [3.0, 7.5, 0.0]}}, "starts or offsets"),
        ({"drive": {"max_speed": 0.6}}, "drive limits"),
        ({"objective": {"reanchor": True}}, "weights, anchors or objective"),
        ({"drive": {"cmd_vel_topic": "wheels", "stamped": True}}, None),
    ],
)
@pytest.mark.slow
def test_a_stale_file_is_named_by_both_sides_if_the_difference_matters(change, part):
    room, stale = Room(), scenario_of(**change)
    room.robots[2] = robot_of(stale, config_of(stale), 2, rules_of(stale)[2], session=7)
    room.run(30.0)
    if part:
        assert f"the scenario of c has other {part}" in room.says(0)
        assert f"the scenario of a, b has other {part}" in room.says(2)
    else:
        room.parks()
    assert room.floor.least_gap > 0


def test_a_robot_of_an_older_release_is_named_and_sent_positions_that_it_can_read():
    room = Room()
    beacons, old = record(room, 0, "beacon"), struct.pack("<B??Hddf", 1, True, False, 7, 9, 9, 0)
    for _ in range(40):
        for robot in room.robots:
            robot.receive_beacon(room.now, old)
        room.run(0.1)
    assert {(data[0], len(data) == len(old)) for _, data in beacons} == {(1, True), (3, False)}
    assert room.says(1) == "hears robot number 8 from another release of shsvl_ros"


def test_twins_both_stand_and_everyone_names_them():
    room = Room(drive={"pose_frame": "world", "roll_call": 1})
    swap(room, 2, room.scenario, "a")
    room.run(30.0)
    assert room.driven[[0, 2]].tolist() == [0, 0]
    assert all("more than one robot is named a" in room.says(i) for i in range(3))
    room.dead.add(2)
    room.until(lambda: room.driven[0] > 0.5)
    assert "named a" not in room.says(0) + room.says(1)


def record(room, number, field):
    """Return a list that gains the time and the value whenever a robot puts out that field."""
    said, tick = [], room.robots[number].tick

    def noting(now):
        output = tick(now)
        if getattr(output, field) is not None:
            said.append((now, getattr(output, field)))
        return output

    room.robots[number].tick = noting
    return said


def test_a_held_robot_optimizes_leaves_its_wheels_to_teleop_and_then_goes_on():
    room = Room()
    commands = record(room, 0, "command")
    room.until(lambda: room.driven[0] > 0.8)
    room.robots[0].body.hold, held = True, room.now
    room.run(2.0)
    for _ in range(20):
        room.floor.bases[0].take_command(Command(-0.4, 0.3))
        room.run(0.1)
    room.run(20.0)
    assert [command for time, command in commands if time > held] == [(0, 0)] * 5
    assert (room.says(0), room.values(0)["drive"], room.values(0)["team"]) == (
        "ok",
        "held",
        "3 of 3",
    )
    room.robots[0].body.hold = False
    room.parks()
    assert not room.doubted


def test_a_parked_robot_falls_silent_and_stays_so_while_its_team_changes():
    room = Room()
    commands = record(room, 0, "command")
    room.parks()
    count = len(commands)
    assert [command for _, command in commands[-5:]] == [(0, 0)] * 5
    room.dead.update({1, 2})
    room.run(20.0)
    assert len(commands) == count


@pytest.mark.slow
def test_nav2_s_goal_is_repeated_only_while_the_robot_stands_away_from_it():
    room = Room(drive={"steer": False, "goal_step": 0.2})
    goals, commands = record(room, 0, "goal"), record(room, 0, "command")
    room.run(60.0)
    assert len([time for time, _ in goals if time > 40]) >= 3
    assert "is Nav2 active?" in room.says(0)
    base, goal, active = room.floor.bases[0], goals[-1][1], room.now
    while abs(way := goal - base.pose.position) > 0.2:  # Nav2 creeps there, and stops short
        base.pose = base.pose._replace(
            x=base.pose.x + 0.005 * way.real / abs(way), y=base.pose.y + 0.005 * way.imag / abs(way)
        )
        room.run(0.1)
    room.run(30.0)
    assert len([time for time, _ in goals if time > active + 2]) == 0
    assert (room.says(0), commands) == ("ok", [])


def test_a_glitch_in_the_pose_does_not_end_nav2_s_goals_for_good():
    room = Room(drive={"steer": False, "pose_source": "pose"})
    room.run(8.0)
    room.floor.bases[0].pose = room.floor.bases[0].pose._replace(x=9.0)
    room.run(1.0)
    assert "jumped" in room.says(0)
    room.run(2.0)
    assert room.values(0)["drive"] == "sending goals only"
