import numpy as np
import pytest
from support.drive import line, rules_at

from shsvl_ros.drive.control.pursuit import lookahead_point, pursue
from shsvl_ros.drive.localization.belief import Belief, Response
from shsvl_ros.drive.pose import Command, Pose

RULES = rules_at([0j])[0]


@pytest.mark.parametrize("end", [2 + 0j, 1.7 + 0.7j, 1 + 1j, 1 - 1j])
def test_an_ideal_base_follows_a_corner_within_the_tube_and_stops_at_the_end(end):
    path = np.concatenate([[0], line(0, 1), line(1, end)])
    pose, command, dense = (
        Pose(yaw=2.0),
        Command(),
        np.interp(np.arange(0, 41, 0.1), range(41), path),
    )
    for _ in range(150):
        ahead = path[np.abs(path - pose.position).argmin() :]
        command = pursue(RULES, Belief(pose, pose), ahead, len(ahead), command)
        pose = pose.after(command, 0.1)
        assert np.abs(dense - pose.position).min() < 0.05
    assert abs(pose.position - end) < 0.01


def test_a_robot_at_the_tip_of_a_hairpin_aims_beyond_it():
    path = np.append([0.005j, 0.01, 0.002], line(0, -0.5))
    assert lookahead_point(path, 0.1, 0.02) == pytest.approx(-0.05)


def test_with_nothing_granted_a_robot_turns_to_face_its_path():
    command = pursue(RULES, Belief(Pose(), Pose()), line(0, 1j), 0, Command())
    assert command.speed == 0 < command.turn


def test_a_stalled_robot_aims_at_its_next_point_and_cuts_no_corner():
    path = np.array([0, 0.04 - 0.027j, 0.085 - 0.041j, 0.133 - 0.044j, 0.183 - 0.044j])
    facing_the_chord = Belief(*[Pose(0.0, 0.0, np.angle(path[3]))] * 2)
    turns = [
        pursue(rules_at([0j])[0], facing_the_chord, path, 5, Command(), stalled).turn
        for stalled in (False, True)
    ]
    assert turns == pytest.approx([0.0, max(3 * np.angle(path[1] / path[3]), -0.8)])


def wanted(path, last=Command(), **details):  # noqa: B008 (a tuple)
    return pursue(RULES, Belief(Pose(), Pose(), **details), path, len(path), last)


def test_a_robot_that_has_yet_to_find_its_axle_keeps_turning_one_way_on_the_spot():
    assert wanted(line(0, 1 + 0.1j), Command(0.0, -1.2), calibrating=True) == (0.0, -1.2)


def test_a_skid_steer_is_asked_for_as_much_more_turn_as_it_loses():
    path = line(0, 1 + 0.05j)
    assert wanted(path, response=Response(turn_gain=0.3)).turn == pytest.approx(
        wanted(path).turn / 0.3
    )


def test_a_base_with_a_deadband_approaches_no_slower_than_that():
    path = np.array([0, 0.02 + 0j])
    assert wanted(path).speed < 0.08 == wanted(path, response=Response(deadband=0.08)).speed
