"""Whole robots that are called to meet and to hold, judged by their true poses."""

from itertools import permutations

import numpy as np
import pytest
from support.room import ROOM, Room
from support.trials import meetings, pose_faults

from shsvl_ros import load, simulate
from shsvl_ros.drive.pose import Command

WORLD = {"drive": {"pose_frame": "world"}}
HELD = [{"at": 0, "do": "hold"}]
WEDGE = [[0.8, 0], [-0.4, 0.7], [-0.4, -0.7]]


def states(room):
    return [robot.activity.value for robot in room.robots]


def met(room):
    return [room.robots[i].met for i in room.agents]


def meets(room):
    room.until(lambda: set(met(room)) == {True})
    assert room.trial.outcome.clean, room.trial.outcome
    assert {states(room)[i] for i in room.agents} == {"parked"}


def push(room, robot, seconds, speed=-0.4):
    """Drive a robot as another node would."""
    for _ in range(round(10 * seconds)):
        room.floor.bases[robot].take_command(Command(speed, 0.0))
        room.run(0.1)
    room.run(1.0)


def estimates(room):
    return [complex(*agent.estimate) for agent in room.agents.values()]


def test_a_swarm_that_is_never_called_passes_through_its_states_and_says_met_once():
    room, seen = Room(), []
    for _ in range(250):
        if [now := (states(room)[0], room.robots[0].met)] != seen[-1:]:
            seen.append(now)
        room.run(0.1)
    words = [state for state, _ in seen if state != "waiting"]
    assert words[:3] == ["starting", "agreeing", "driving"]
    assert [said for said in seen if said[1]] == [seen[-1]] == [("parked", True)]


def test_a_held_team_sends_no_command_and_then_meets_from_where_it_stands_again_and_again():
    room, commands = Room(events=HELD, **WORLD), []
    base = room.floor.bases[2]
    base.take_command, take = commands.append, base.take_command
    room.run(5.0)
    assert (commands, room.driven.max(), states(room)) == ([], 0, ["held"] * 3)
    base.take_command = take
    for caller in range(3):
        push(room, caller, 4.0)
        stood = room.floor.positions
        room.robots[caller].call(room.now, meet=True)
        meets(room)
        assert estimates(room) == pytest.approx([stood.mean()] * 3, abs=0.01)
        room.robots[caller - 1].call(room.now, meet=False)
        assert not room.robots[caller - 1].met
        room.until(lambda: states(room) == ["held"] * 3, 2.0)
        assert not any(met(room))


def test_met_is_not_left_over_when_a_team_that_has_met_is_called_again():
    room = Room()
    meets(room)
    room.robots[1].call(room.now, meet=True)
    assert (room.robots[1].met, states(room)[1]) == (False, "agreeing")
    room.until(lambda: not any(met(room)), 1.0)
    meets(room)


def test_one_held_robot_keeps_met_false_until_a_call_releases_it():
    room = Room(events=[{"at": 0, "do": "hold", "robot": "b"}, {"at": 30, "do": "meet"}])
    room.run(29.0)
    assert (states(room), any(met(room))) == (["parked", "held", "parked"], False)
    meets(room)


def test_a_robot_without_a_pose_anchors_once_it_has_one_and_is_a_fault_meanwhile():
    room = Room(events=HELD, **WORLD)
    room.run(2.0)
    room.floor.faults[0] = pose_faults.silent()
    push(room, 0, 3.0)
    stood = room.floor.positions
    room.robots[1].call(room.now, meet=True)
    room.run(15.0)
    assert (states(room)[0], any(met(room))) == ("fault", False)
    del room.floor.faults[0]
    meets(room)
    assert estimates(room) == pytest.approx([stood.mean()] * 3, abs=0.01)


def test_an_anchor_that_is_set_just_after_a_call_is_kept():
    events = [{"at": 1, "do": "meet"}, {"at": 1, "do": "set", "robot": "a", "anchor": [-4, 1.5]}]
    room = Room(events=events)
    meets(room)
    assert estimates(room) == pytest.approx([(-4 + 1.5j + 6 + 1.8j + 4 + 5.5j) / 3] * 3, abs=0.01)


def test_a_robot_that_is_cut_off_waits_while_the_majority_meets():
    room = Room(events=[{"at": 3, "do": "partition", "robot": "c"}])
    room.until(lambda: met(room) == [True, True, False])
    assert states(room) == ["parked", "parked", "waiting"]


def test_a_robot_stops_the_errand_that_it_was_on_and_does_not_doubt_its_pose():
    room = Room(events=HELD, simulator={"lag": 0.1, "acceleration": 2}, **WORLD)
    for _ in range(20):
        room.floor.bases[0].take_command(Command(0.5, 0.0))
        room.run(0.1)
    room.robots[0].call(room.now, meet=True)
    room.run(0.5)
    assert room.floor.bases[0].velocity == (0, 0)
    meets(room)
    assert not room.doubted


def test_met_turns_false_at_once_on_the_others_when_one_of_a_quiet_team_is_held():
    room = Room(network={})
    meets(room)
    for robot in room.robots:
        room.until(lambda: all(met(room)))
        room.run(3.3)
        robot.hold = True
        room.run(0.5)
        assert not any(met(room))
        robot.hold = False


def test_a_robot_whose_estimate_may_yet_move_has_not_arrived():
    room = Room()
    meets(room)
    room.robots[0].agent.readout.reset_monitors()
    room.run(0.7)
    assert (room.parked, states(room)[0], met(room)[0]) == ({0, 1, 2}, "agreeing", False)


def test_a_robot_that_has_to_stop_short_of_its_slot_is_a_fault_and_nobody_has_met():
    starts = {"a": [-3, 0, 0], "b": [3, 0, 3], "c": [1, 0, 0]}
    offsets = {"a": [-1, 0], "b": [1, 0], "c": [0, 5]}
    robots = [{"name": n, "start": at, "offset": offsets[n]} for n, at in starts.items()]
    room = Room(robots=robots, events=[{"at": 1, "do": "leave", "robot": "c"}])
    room.run(30.0)
    assert (states(room)[:2], met(room)) == (["parked", "fault"], [False, False])


def test_no_goal_is_given_for_the_last_meeting_s_point():
    room = Room(events=HELD, **WORLD)
    push(room, 0, 12.0)
    stood = room.floor.positions.mean()
    room.robots[0].call(room.now, meet=True)
    room.run(0.5)
    assert not room.robots[0].agent.readout.monitor.has_settled(1e3)
    room.until(lambda: room.robots[0].body.goal is not None)
    assert abs(room.robots[0].body.goal - stood) < 0.7


def test_a_robot_that_missed_the_last_meeting_can_be_released_with_the_others():
    room = Room(objective={"type": "formation", "slots": WEDGE}, **WORLD)
    room.run(1.0)
    for meet in (True, False):
        room.robots[0].call(room.now, meet)
        room.run(1.0)
    room.restart(2)
    room.until(lambda: states(room) == ["held"] * 3)
    for robot in room.robots:
        robot.hold = False
    meets(room)


@pytest.mark.parametrize("speed", [0.15, 0.2, 0.25])
def test_the_last_centimetres_of_an_errand_teach_a_robot_nothing_about_its_base(speed):
    room = Room(events=HELD, simulator={"lag": 0.1, "acceleration": 2}, **WORLD)
    for _ in range(20):
        for base in room.floor.bases:
            base.take_command(Command(speed, 0.0))
        room.run(0.1)
    for robot in room.robots:
        robot.call(room.now, meet=True)
    for _ in range(50):
        room.run(0.1)
        assert max(abs(robot.body.belief.offset) for robot in room.robots) < 0.01


def test_a_restart_does_not_play_an_old_hold_on_the_team():
    room = Room(events=HELD, **WORLD)
    room.run(2.0)
    room.robots[0].call(room.now, meet=True)
    meets(room)
    room.restart(2)
    for _ in range(30):
        room.run(0.1)
        assert "held" not in states(room)[:2]
    meets(room)


def test_the_spot_that_a_robot_left_while_it_was_held_is_free():
    starts = {"a": [0, 0, 0], "b": [3, 0, 3.14]}
    robots = [{"name": n, "start": at, "offset": [at[0], 0]} for n, at in starts.items()]
    room = Room(robots=robots, objective={"type": "formation"}, events=HELD, **WORLD)
    push(room, 1, 5.0)
    assert all(region.beacon for region in room.robots[0].body.navigator.table.regions())


def in_formation(room, slots):
    """Check that the live robots stand on the slots that trying every way gives them."""
    anchors = np.array([complex(*room.robots[i].objective.anchor) for i in room.agents])
    weights = [room.robots[i].weight for i in room.agents]
    ways = map(np.array, permutations([complex(*slot) for slot in slots], len(anchors)))
    best = min(ways, key=lambda way: np.var(way - anchors))
    wanted = np.average(anchors - best, weights=weights) + best
    assert room.floor.positions[[*room.agents]] == pytest.approx(wanted, abs=0.06)


@pytest.mark.parametrize("slots", [WEDGE, [*WEDGE, [2, 2]]], ids=["all taken", "one spare"])
def test_slots_are_shared_out_at_each_meeting(slots):
    robots = [{"name": n, "start": at, "weight": 1 + (n == "a")} for n, at in ROOM.items()]
    room = Room(robots=robots, objective={"type": "formation", "slots": slots}, **WORLD)
    meets(room)
    in_formation(room, slots)
    before = [room.values(i)["slot"] for i in range(3)]
    room.robots[0].call(room.now, meet=False)
    room.run(1.0)
    west = room.floor.positions.real.argmin()
    room.floor.bases[west].pose = room.floor.bases[west].pose._replace(yaw=0.0)
    room.robots[west].body.relocate()
    push(room, west, 15.0, 0.4)
    room.robots[2].call(room.now, meet=True)
    meets(room)
    in_formation(room, slots)
    assert room.values(west)["slot"] != before[west]


def test_slots_are_shared_out_again_when_a_robot_joins_and_when_one_leaves():
    slots = [[-2, 0], [0, 0], [2, 0]]
    starts = {"a": [0, 0, 0], "b": [5, 1, 0], "c": [-6, 3, 0]}
    events = [{"at": 25, "do": "join", "robot": "c"}, {"at": 70, "do": "leave", "robot": "a"}]
    room = Room(starts, objective={"type": "formation", "slots": slots}, events=events)
    for until, count in ((24, 2), (69, 3), (100, 2)):
        room.run(until - room.now)
        assert met(room) == [True] * count
        in_formation(room, slots)
    assert room.trial.outcome.clean


def test_in_an_open_roster_a_robot_for_which_no_slot_is_left_parks_beside_the_others():
    room = Room(roster="open", objective={"type": "formation", "slots": [[-1, 0], [1, 0]]})
    meets(room)
    assert sorted(room.values(i)["slot"] for i in range(3)) == ["-1 0", "1 0", "none is left"]


def test_slots_go_with_reanchor():
    room = Room(objective={"type": "formation", "slots": WEDGE, "reanchor": True})
    meets(room)
    assert len({room.values(i)["slot"] for i in range(3)}) == 3


@pytest.mark.parametrize("sim", ["none", "kinematic"])
def test_a_run_with_slots_and_calls_converges_whether_or_not_it_drives(sim):
    robots = [{"name": n, "start": at, "weight": 1 + (n == "a")} for n, at in ROOM.items()]
    events = [*HELD, {"at": 3, "do": "meet", "robot": "c"}, {"at": 7, "do": "meet"}]
    objective = {"type": "formation", "slots": [*WEDGE, [2, 2]]}
    result = simulate(load({"robots": robots, "objective": objective, "events": events}), sim=sim)
    assert result.error < 1e-6
    assert (result.met, result.complaints) == (sim == "kinematic" or None, {})


@pytest.mark.slow
@pytest.mark.parametrize("seed", [*range(6), 24, 26, 256])
def test_three_meetings_through_mishaps_all_end_at_the_last_call_s_optimum(seed):
    run = meetings.trial(seed)
    assert not run.faults, str(run)
    assert [end.met for end in run.endings] == [True] * 3
