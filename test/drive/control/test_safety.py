"""One test for each rule of the safety filter. The robot stands at the origin and faces east."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.drive import beacon_of, body_at, line, rules_at
from support.maps import at, write_map

from shsvl_ros import load
from shsvl_ros.drive.control.reservation import Reservation
from shsvl_ros.drive.control.safety import SafetyFilter, room_within
from shsvl_ros.drive.localization.belief import Belief, Response
from shsvl_ros.drive.pose import Command, Pose

RULES = rules_at([0j, 9j])[0]
FLAT_OUT = Command(9.0, 0.0)


def speed_for(metres):
    """Return the speed that stops within `metres`: 0.4 s to react, and then 1 m/s²."""
    return max(np.roots([0.5, 0.4, -metres]))


def allowed(wanted=FLAT_OUT, regions=(), rules=RULES, reserved=1.0, pose=None, **details):
    """Return the command after 3 s of asking, with `reserved` metres granted to the east."""
    pose, acknowledged = pose or Pose(), details.pop("acknowledged", True)
    belief = Belief(pose, pose)._replace(**details)
    reservation = Reservation(rules)
    reservation.follow(0.0, belief, 0.0)
    reservation.extend(line(pose.position, pose.position + reserved), [])
    reservation.announce(0.0)
    reservation.grant(0.0, reservation.version * acknowledged, [])
    reservation.extend(line(reservation.tip, reservation.tip + 1), [])  # asked for, not granted
    safety = SafetyFilter(rules, reservation)
    commands = [safety.apply(tick / 10, wanted, belief, regions) for tick in range(30)]
    gains = np.diff([0, *(command.speed for command in commands)])
    assert gains.max() <= 0.1 * rules.drive.max_acceleration + 1e-9
    return commands[-1]


@pytest.fixture(scope="module")
def indoors(tmp_path_factory):
    """Rules on a map whose wall at x = 3.5 faces west."""
    floor = str(write_map(tmp_path_factory.mktemp("map")))
    return replace(RULES, building=load({"robots": at((1, 1)), "map": floor}).building)


def test_a_command_within_the_limits_passes_unchanged():
    assert allowed(Command(0.3, 0.1)) == (0.3, 0.1)


@pytest.mark.parametrize("turn", [-9.0, 9.0])
def test_the_turn_is_limited(turn):
    assert allowed(Command(0.0, turn)) == (0.0, math.copysign(2.0, turn))


@pytest.mark.parametrize(("own", "top"), [(math.inf, 0.5), (0.3, 0.3)])
def test_the_speed_is_limited_by_the_base_and_by_the_robot_s_own(own, top):
    assert allowed(rules=replace(RULES, speed=own)).speed == top


def test_a_robot_never_reverses():
    assert allowed(Command(-0.2, 0.0)).speed == 0


def test_a_pause_between_ticks_does_not_allow_a_leap_in_speed():
    reservation = Reservation(RULES)
    reservation.acknowledged, belief = True, Belief(Pose(), Pose(), suspicion="a probe")
    assert SafetyFilter(RULES, reservation).apply(50.0, FLAT_OUT, belief, []).speed < 0.081


def test_a_pose_that_has_not_been_proven_is_driven_slowly():
    assert allowed(proven=False).speed == 0.2


def test_a_robot_with_no_grant_may_only_turn():
    assert allowed(Command(0.5, 1.0), acknowledged=False) == (0.0, 1.0)


def test_a_robot_can_stop_within_its_grant():
    assert allowed(reserved=0.1).speed == pytest.approx(speed_for(0.1 + 0.05), abs=0.02)


@pytest.mark.parametrize(
    "veer",
    [{"pose": Pose(yaw=0.3)}, {"swing": 0.3}, {"wanted": Command(9.0, 1.5)}],
    ids=["heading", "lagging turn", "commanded turn"],
)
def test_a_robot_can_stop_before_it_leaves_its_grant_sideways(veer):
    assert allowed(**veer).speed == pytest.approx(speed_for(0.05 / math.sin(0.3)), abs=0.03)


@given(st.floats(-0.08, 0.08), st.floats(-math.pi, math.pi), st.floats(-3, 3))
def test_the_room_within_a_grant_ends_where_the_way_ahead_first_leaves_it(aside, yaw, curvature):
    path = np.cumsum(0.05 * np.exp(1j * curvature * 0.05 * np.arange(12))) - 0.05
    room = room_within(Pose(0.0, aside, yaw), path, 0.05)
    ahead = 1j * aside + np.exp(1j * yaw) * np.append(np.linspace(0, room, 200), room + 1e-5)
    apart = np.abs(ahead[:, None] - path).min(axis=1)
    assert apart[:-1].max() <= max(0.05, apart[0]) + 1e-12 < apart[-1]


@pytest.mark.parametrize(("spread", "room"), [(0.0, 0.15), (0.1, 0.05)])
def test_a_robot_can_stop_short_of_another_by_the_clearance_and_its_noise(spread, room):
    assert allowed(regions=[body_at(0.5)], spread=spread).speed == pytest.approx(speed_for(room))


@pytest.mark.parametrize("speed", [0.0, 0.1])
@pytest.mark.parametrize(
    ("wheels", "overrun", "steers"), [(0.4, 0.16, False), (0.4, 0.14, True), (math.inf, 0.16, True)]
)
def test_slow_wheels_that_need_all_their_room_to_stop_only_brake(speed, wheels, overrun, steers):
    wanted, response = Command(speed, 0.1), Response(wheel_acceleration=wheels)
    command = allowed(wanted, [body_at(0.5)], response=response, overrun=overrun)
    assert command == (wanted if steers else Command())


@pytest.mark.parametrize(("overrun", "stalled"), [(0.1, False), (0.0, True)])
def test_a_robot_is_stalled_only_once_its_base_stands(overrun, stalled):
    """A stalled robot gives up its reservation, which one that rolls still needs."""
    belief = Belief(Pose(), Pose(), overrun=overrun, response=Response(wheel_acceleration=0.4))
    safety = SafetyFilter(RULES, Reservation(RULES))
    assert (safety.apply(0.0, FLAT_OUT, belief, []), safety.stalled) == (Command(), stalled)


def test_another_robot_s_path_and_margin_count_as_its_body_does():
    region = body_at(3j, 0.6, radius=0.25)
    assert allowed(regions=[region]).speed == pytest.approx(speed_for(0.15))


def test_a_robot_that_is_too_near_another_may_only_leave():
    assert [allowed(regions=[body_at(x)]).speed for x in (0.1 + 0.3j, -0.33)] == [0, 0.5]


def test_there_must_be_room_for_the_pose_that_is_read_and_for_the_dead_reckoned_one():
    for other, dead_reckoned in ((0.5, Pose(0, 2)), (0.5 + 2j, Pose(0, 2))):
        assert allowed(regions=[body_at(other)], dead_reckoned=dead_reckoned).speed < 0.3


@pytest.mark.parametrize(("centre", "speed"), [(-0.1 + 0.4j, 0.0), (-0.4, 0.5), (-0.1 + 0.7j, 0.5)])
def test_a_robot_within_another_s_uncertainty_radius_may_only_leave_straight_outwards(
    centre, speed
):
    region = body_at(centre, radius=0.5, beacon=beacon_of(RULES, 1, centre, suspect=True))
    assert allowed(regions=[region]).speed == speed


@pytest.mark.parametrize(("spread", "room"), [(0.0, 0.125), (0.05, 0.075)])
def test_a_robot_can_stop_short_of_a_wall_by_half_the_clearance_and_its_noise(
    indoors, spread, room
):
    command = allowed(rules=indoors, pose=Pose(3.2, 4.0), spread=spread)
    assert command.speed == pytest.approx(speed_for(room), abs=0.01)


def test_a_wall_counts_for_the_dead_reckoned_pose(indoors):
    assert allowed(rules=indoors, pose=Pose(2.0, 4.0), dead_reckoned=Pose(3.33, 4.0)).speed == 0


def test_a_probe_drives_only_once_its_uncertainty_is_known_and_only_where_there_is_room():
    probe = {"wanted": Command(0.15, 0.0), "reserved": 0.0, "suspicion": "it is frozen"}
    assert allowed(**probe).speed == 0.15
    assert allowed(**probe, acknowledged=False).speed == 0
    assert allowed(**probe, regions=[body_at(0.35)]).speed == pytest.approx(0)


@given(st.complex_numbers(min_magnitude=0.3, max_magnitude=1.0), st.floats(0, 0.5))
def test_the_way_to_a_stop_never_comes_nearer_to_a_region_than_the_clearance(centre, margin):
    speed = allowed(regions=[body_at(centre, radius=0.15 + margin)]).speed
    path = np.linspace(0, 0.4 * speed + speed**2 / 2, 50)
    assert np.abs(path - centre).min() >= min(0.35 + margin, abs(centre)) - 1e-9


@given(st.floats(0, 9), st.floats(-9, 9))
def test_no_wheel_is_asked_for_more_than_it_can_do(speed, turn):
    rules = rules_at([0j, 9j], wheel_separation=0.16, max_wheel_speed=0.2)[0]
    command = allowed(Command(speed, turn), rules=rules)
    assert command.speed + abs(command.turn) * 0.08 <= 0.2 + 1e-12


def test_a_wheel_s_limit_slows_the_robot_on_the_same_arc():
    rules = rules_at([0j, 9j], wheel_separation=0.4, max_wheel_speed=0.11)[0]
    assert allowed(Command(0.12, 0.1), rules=rules) == pytest.approx(
        (0.12 * 11 / 14, 0.1 * 11 / 14)
    )


def test_a_base_that_brakes_slowly_gets_a_longer_stopping_distance():
    speed = allowed(regions=[body_at(0.75)], response=Response(braking=0.3)).speed
    assert 0.4 * speed + speed**2 / (2 * 0.3) == pytest.approx(0.75 - 0.35)


def test_a_base_that_accelerates_slowly_keeps_half_of_that_for_steering():
    assert allowed(response=Response(wheel_acceleration=0.2)).speed == pytest.approx(30 * 0.1 * 0.1)


def test_a_base_that_turns_slowly_gets_no_turn_that_it_cannot_end_while_it_reacts():
    rules, slow = rules_at([0j, 9j], wheel_separation=0.2)[0], Response(wheel_acceleration=0.3)
    assert allowed(Command(0.0, 9.0), rules=rules, response=slow).turn == pytest.approx(1.2)


def test_no_wheel_is_asked_for_more_than_the_top_speed_that_was_learned():
    speed, turn = allowed(Command(0.5, 0.1), response=Response(top_speed=0.2))
    assert speed + turn * 0.15 == pytest.approx(0.2)


@pytest.mark.parametrize(("turn", "expected"), [(0.05, 0.0), (-0.3, -1.0), (1.5, 1.5)])
def test_a_base_with_a_deadband_gets_no_command_that_it_would_ignore(turn, expected):
    rules, sticky = rules_at([0j, 9j], wheel_separation=0.2)[0], Response(deadband=0.1)
    command = allowed(Command(0.5, turn), [body_at(0.36)], rules, response=sticky)
    assert command == pytest.approx((0.0, expected))


def test_a_base_that_brakes_slowly_looks_further_ahead_for_the_end_of_its_grant():
    speed = allowed(reserved=0.45, response=Response(braking=0.27)).speed
    assert 0.45 < 0.4 * speed + speed**2 / (2 * 0.27) <= 0.45 + 0.05 + 1e-9


def test_a_slow_skid_steer_goes_no_faster_than_it_can_steer():
    skid_steer = Response(wheel_acceleration=0.5, turn_gain=0.3)
    assert allowed(response=skid_steer).speed == pytest.approx(2 * 0.3 * 0.5)
