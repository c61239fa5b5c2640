"""What the motion model learns of a simulated base, whose true parameters the tests set."""

import cmath
import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.guarded import TOUR, TRACKED, Guarded

from shsvl_ros.drive.localization.belief import Response
from shsvl_ros.drive.localization.pose_guard import Trust


@pytest.mark.parametrize("noise", [{}, {"noise": 0.02, "yaw_noise": 0.05}], ids=["clean", "noisy"])
def test_an_ideal_base_is_found_to_be_ideal(noise):
    belief = Guarded(**noise).drive(*TOUR)
    assert belief.response == pytest.approx(Response(), abs=0.03)
    assert (belief.offset, belief.values()) == (0, {})


@pytest.mark.parametrize("lag", [0.1, 0.3, 0.5])
def test_the_lag_is_learned_and_gives_the_turn_that_is_still_to_come(lag):
    belief = Guarded(lag=lag).drive(*TOUR, (0, 1.0))
    assert (belief.response.lag, belief.swing) == pytest.approx((lag, lag), abs=0.01)


@pytest.mark.parametrize(
    ("base", "metres"),
    [
        ({}, 0.0),
        ({"lag": 0.3}, 0.4 * 0.3),
        ({"lag": 0.1, "wheel_acceleration": 0.4}, 0.4 * 0.1 + 0.4**2 / (2 * 0.4)),
    ],
)
def test_the_model_gives_the_distance_that_the_base_would_still_roll(base, metres):
    belief = Guarded(**base).drive(*TOUR, (0.4, 0), (0.4, 0), (0.4, 0))
    assert belief.overrun == pytest.approx(metres, abs=0.02)


@pytest.mark.parametrize("share", [0.2, 0.25, 0.6])
def test_a_skid_steer_s_share_of_a_turn_is_learned(share):
    belief = Guarded(turn_slip=1 - share, lag=0.1).drive(*TOUR)
    assert belief.response.turn_gain == pytest.approx(share, abs=0.01)
    assert belief.values() == {"base": f"makes {share:.0%} of each turn"}


@pytest.mark.parametrize("acceleration", [0.3, 0.4, 0.6])
@pytest.mark.parametrize("limit", ["wheel_acceleration", "acceleration"])
def test_a_slow_acceleration_is_learned_before_the_first_stop(acceleration, limit):
    belief = Guarded(**{limit: acceleration}, lag=0.1).drive(*TOUR[:3])
    assert belief.response.acceleration == pytest.approx(acceleration, rel=0.15)


@settings(max_examples=40)
@given(
    st.sampled_from(["acceleration", "wheel_acceleration"]),
    st.floats(0.3, 0.8),
    st.floats(0, 0.2),
    st.floats(0.3, 0.8),
    st.sampled_from([0.0, 0.01]),
)
def test_a_slow_base_stops_within_the_distance_planned_for_it_after_a_gentle_start(
    limit, acceleration, lag, ramp, noise
):
    """Commands that the base can nearly follow hardly show its limit."""
    robot = Guarded(**{limit: acceleration}, lag=lag, noise=noise)
    robot.drive((0, 0))
    speeds = [0.1 * ramp * tick for tick in range(1, int(0.5 / (0.1 * ramp)) + 1)]
    braking = robot.drive(*((speed, 0) for speed in speeds), seconds=0.1).response.braking
    robot.drive((0, 0), seconds=0.1)
    told_at = robot.base.pose.position
    robot.drive((0, 0), seconds=3.0)
    planned = 0.4 * speeds[-1] + speeds[-1] ** 2 / (2 * min(braking, 1.0))
    assert abs(robot.base.pose.position - told_at) + 0.1 * speeds[-1] <= planned


def test_a_top_speed_below_the_limit_is_learned():
    belief = Guarded(base="create3").drive(*TOUR)
    assert belief.response.top_speed == pytest.approx(0.306, rel=0.15)


def test_a_base_that_ignores_a_slow_command_is_given_a_deadband_above_it():
    assert Guarded(deadband=0.05).drive((0.04, 0), seconds=1.2).response.deadband > 0.05
    assert Guarded().drive((0.04, 0), seconds=1.2).response.deadband == 0


@settings(max_examples=20)
@given(st.floats(0.02, 0.15), st.floats(0, math.tau))
def test_a_turn_on_the_spot_finds_the_axle_from_any_point_of_the_body(distance, angle):
    point = cmath.rect(distance, angle)
    robot = Guarded(marker=(point.real, point.imag), lag=0.2, noise=0.001)
    assert robot.drive((0.2, 0)).calibrating  # Driving straight shows nothing of it.
    robot.drive((0, 0), seconds=1.0)
    belief = robot.drive((0, 1.2), (0, 0), seconds=1.2)
    assert not belief.calibrating
    assert belief.pose.gap(robot.base.pose)[0] < 0.006


def test_an_offset_that_is_given_needs_no_turn_and_is_not_changed():
    robot = Guarded(replace(TRACKED, pose_offset=(0.0, 0.0, 0.0)), marker=(0.02, 0.0))
    assert not robot.drive((0, 0)).calibrating
    assert robot.drive(*TOUR).offset == 0


@settings(max_examples=40)
@given(
    st.fixed_dictionaries(
        {
            "lag": st.floats(0, 0.3),
            "slip": st.floats(0, 0.3),
            "turn_slip": st.floats(0, 0.75),
            "marker": st.tuples(st.floats(-0.1, 0.1), st.floats(-0.1, 0.1)),
            "noise": st.floats(0, 0.02),
            "yaw_noise": st.floats(0, 0.05),
        }
    ),
    st.dictionaries(
        st.sampled_from(["acceleration", "wheel_acceleration"]), st.floats(0.3, 3), max_size=1
    ),
    st.lists(st.tuples(st.floats(0, 0.5), st.floats(-2, 2)), min_size=8, max_size=8),
    st.sampled_from([0.3, 1.0, 2.0]),
)
def test_no_base_within_the_model_raises_an_alarm_whatever_its_commands(
    base, limit, commands, seconds
):
    robot = Guarded(**base, **limit)
    robot.drive((0, 0))  # The noise is measured while the team agrees.
    robot.drive(*commands, seconds=seconds)
    robot.drive((0, 0))
    assert robot.states == [Trust.TRUSTED]


@pytest.mark.parametrize("speed", [0.02, 0.03, 0.05, 0.07])
def test_a_stall_is_noticed_before_it_raises_the_alarm_however_slow_the_command(speed):
    robot = Guarded(deadband=0.075, lag=0.15, noise=0.001, yaw_noise=0.003)
    belief = robot.drive((0, 0), (0.3, 0))
    while not (belief.response.deadband or belief.suspicion):
        belief = robot.drive((speed, 0), seconds=0.1)
    assert belief.suspicion is None
