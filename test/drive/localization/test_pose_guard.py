"""The pose guard's transitions, on ideal and on awkward bases, and on the logs of real ones."""

import math
from dataclasses import replace

import pytest
from support.guarded import TOUR, TRACKED, Guarded
from support.trials import logs, pose_faults

from shsvl_ros.drive.localization.belief import Response
from shsvl_ros.drive.localization.pose_guard import Trust
from shsvl_ros.drive.pose import Pose
from shsvl_ros.drive.settings import Drive

TRUSTED, DOUBTED, PROBING, JUMPED = Trust
BASES = {
    "ideal": {},
    "marker": {"marker": (-0.1, 0.1), "noise": 0.001},
    "skid-steer": {"turn_slip": 0.75, "lag": 0.2},
    "slow": {"wheel_acceleration": 0.3, "lag": 0.1},
}


@pytest.fixture(params=BASES)
def robot(request):
    """A robot that has learned its base, and is driving at full speed."""
    guarded = Guarded(**BASES[request.param])
    guarded.drive(*TOUR, (0.5, 0))
    return guarded


def test_a_frozen_pose_is_caught_within_a_second_and_the_robot_is_within_its_radius(robot):
    robot.fault = pose_faults.frozen(stamps_go_on=True)
    assert "frozen" in robot.drive((0.5, 0), seconds=1.0).suspicion
    belief = robot.drive((0.5, 0), seconds=3.0)
    assert belief.pose.gap(robot.base.pose)[0] < belief.uncertainty_radius < 1


@pytest.mark.parametrize("fault", [pose_faults.silent, lambda: pose_faults.frozen(True)])
def test_a_slow_base_that_has_never_braked_stops_within_its_radius(fault):
    """Commands that the base can follow do not show its limit."""
    robot = Guarded(acceleration=0.3, lag=0.2)
    robot.drive((0, 0))
    robot.drive(*((0.03 * tick, 0) for tick in range(1, 17)), seconds=0.1)
    robot.fault = fault()
    belief = robot.drive((0.5, 0), seconds=4.0)
    assert belief.pose.gap(robot.base.pose)[0] < belief.uncertainty_radius


def test_a_stuck_robot_fails_its_probe_and_passes_one_once_it_is_free(robot):
    traction, robot.base.traction = robot.base.traction, (0.0, 0.0)
    robot.drive((0.5, 0), seconds=20.0)
    assert robot.states == [TRUSTED, DOUBTED, PROBING, DOUBTED]
    robot.base.traction = traction
    belief = robot.drive((0, 0), seconds=40.0)
    assert robot.states[4:] == [PROBING, TRUSTED]
    assert belief.pose.gap(robot.base.pose)[0] < 0.01
    assert not belief.proven


def test_a_shifted_pose_is_never_probed_and_is_trusted_when_it_returns(robot):
    robot.fault = pose_faults.shifted(2j)
    belief = robot.drive((0.5, 0), seconds=30.0)
    assert belief.pose.gap(robot.base.pose)[0] < belief.uncertainty_radius < 1
    robot.fault = None
    robot.drive((0, 0), seconds=3.0)
    assert robot.states == [TRUSTED, JUMPED, TRUSTED]


@pytest.mark.parametrize("turn", [0.3, 0.8, 1.5])
@pytest.mark.parametrize("then", [(0, 0), (0.2, 0)])
@pytest.mark.parametrize("base", [{}, {"lag": 0.3}, {"lag": 0.1, "turn_acceleration": 6.0}])
def test_odometry_that_turns_back_to_exactly_zero_has_not_been_reset(base, then, turn):
    robot = Guarded(Drive(), start=(0, 0, 0), **base)
    robot.drive(*[(0, 0)] * 5, (0, turn), *[(0, 0)] * 9, (0, -turn), seconds=0.1)
    robot.drive(then)
    assert robot.base.pose.yaw == pytest.approx(0, abs=1e-9)
    assert robot.states == [TRUSTED]


def test_an_outage_stops_the_robot_and_needs_no_probe(robot):
    robot.fault = pose_faults.silent()
    belief = robot.drive((0.5, 0), seconds=4.0)
    assert belief.pose.gap(robot.base.pose)[0] < belief.uncertainty_radius
    robot.fault = None
    assert robot.drive((0, 0)).suspicion is None
    assert robot.states == [TRUSTED]


@pytest.mark.parametrize("base", BASES)
@pytest.mark.parametrize(
    "fault",
    [pose_faults.mirrored, lambda: pose_faults.turned(1.0), lambda: pose_faults.scaled(3.3)],
)
def test_a_pose_that_was_always_wrong_is_not_learned_as_a_habit(fault, base):
    robot = Guarded(**BASES[base])
    robot.fault = fault()
    robot.drive((0, 1.2), (0.2, 0))
    robot.drive((0.2, 0), seconds=100.0)
    assert TRUSTED not in robot.states[1:]
    assert len(robot.states) > 1


def test_a_base_that_has_been_quick_is_not_excused_as_a_slow_one():
    robot = Guarded()
    robot.drive(*TOUR, (0.5, 0))
    robot.base.traction = (0.35, 1.0)
    robot.drive((0.5, 0), seconds=1.5)
    assert robot.states == [TRUSTED, DOUBTED]


@pytest.mark.slow
@pytest.mark.skipif(not logs.paths(), reason="logs are not shipped; set SHSVL_ROBOT_LOGS")
def test_real_robots_raise_no_alarm_until_their_poses_are_frozen():
    replays = [*map(logs.replay, logs.paths())]
    assert [alarm for replay in replays for alarm in replay.alarms] == []
    assert max((metres for replay in replays for metres in replay.blind), default=math.inf) < 0.5


def test_a_marker_that_swings_round_during_an_outage_has_not_jumped():
    robot = Guarded(replace(TRACKED, radius=0.5), marker=(0.45, 0.0))
    robot.drive((0, 2.0))
    robot.fault = pose_faults.silent()
    robot.drive((0, 2.0))
    robot.fault = None
    assert robot.drive((0, 0)).suspicion is None
    assert robot.states == [TRUSTED]


def test_a_robot_whose_turns_are_lost_in_noise_gives_up_looking_for_its_axle():
    robot = Guarded(turn_slip=0.85, noise=0.04, yaw_noise=0.1)
    robot.drive((0, 0), seconds=4.0)
    assert robot.drive((0, 1.5), seconds=4.0).calibrating
    assert not robot.drive((0, 1.5), seconds=30.0).calibrating


@pytest.mark.parametrize("seconds", [0.2, 0.4, 0.7, 1.5, 5.0])
@pytest.mark.parametrize("command", [(0.5, 0), (0, 2.0), (0.2, -1.0)])
def test_a_tracker_that_repeats_its_last_pose_and_then_catches_up_needs_no_probe(command, seconds):
    robot = Guarded(lag=0.2, noise=0.001)
    robot.drive(*TOUR, command)
    robot.fault = pose_faults.frozen(stamps_go_on=True)
    robot.drive(command, seconds=seconds)
    robot.fault = None
    assert robot.drive(command).suspicion is None
    assert robot.states in ([TRUSTED], [TRUSTED, DOUBTED, TRUSTED])


def test_a_tracker_that_repeats_every_pose_once_is_still_checked():
    robot, readings = Guarded(), []
    robot.fault = lambda now, at: readings.append(at) or (readings[(len(readings) - 1) & ~1], now)
    robot.drive(*TOUR, (0.5, 0))
    assert robot.states == [TRUSTED]
    robot.base.traction = (2.0, 1.0)
    assert robot.drive((0.5, 0)).suspicion


def test_a_robot_that_gets_stuck_does_not_take_that_for_a_slow_base():
    robot = Guarded(noise=0.02, yaw_noise=0.05)
    robot.drive((0, 0), (0.2, 0))
    robot.drive((0.5, 0), seconds=0.2)
    robot.base.traction = (0.0, 1.0)
    belief = robot.drive((0.5, 0), seconds=3.0)
    assert belief.suspicion
    # The noise has kept it from ruling out that it brakes slowly.
    assert belief.response._replace(braking=math.inf) == pytest.approx(Response(), abs=0.1)


def test_a_pose_is_proven_by_the_distance_that_it_shows_and_not_by_the_commands():
    robot = Guarded(slip=0.39)
    assert not robot.drive((0.2, 0), seconds=2.1).proven
    assert robot.drive((0.2, 0), seconds=0.3).proven


def test_a_robot_whose_marker_has_been_moved_learns_all_afresh_in_its_probe():
    robot = Guarded(marker=(0.1, 0.0), lag=0.3)
    robot.drive(*TOUR)
    robot.fault = lambda now, at: (at.compose(Pose(-0.12, 0.0)), now)
    robot.drive((0, 0), (0, 2.0))
    belief = robot.drive((0, 0), seconds=20.0)
    assert robot.states == [TRUSTED, DOUBTED, PROBING, TRUSTED]
    assert (belief.offset, belief.response) == (pytest.approx(-0.02, abs=0.005), Response())
