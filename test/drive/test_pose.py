import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shsvl_ros.drive.pose import Command, Pose, yaw_of
from shsvl_ros.drive.settings import Drive, Simulator
from shsvl_ros.physics.base import Base, initial_poses

poses = st.builds(Pose, st.floats(-1e3, 1e3), st.floats(-1e3, 1e3), st.floats(-3, 3))


def test_a_quarter_circle_ends_where_geometry_says():
    end = Pose(1.0, 1.0, 0.0).after(Command(speed=2.0, turn=1.0), math.pi / 2)
    assert end == pytest.approx((3.0, 3.0, math.pi / 2))


@given(poses, poses)
def test_then_undoes_seen_from(pose, other):
    assert other.compose(pose.relative_to(other)) == pytest.approx(pose, abs=1e-9)


@pytest.mark.parametrize("scale", [1.0, -1.0, 0.5])
def test_yaw_ignores_a_quaternion_s_sign_and_length(scale):
    assert yaw_of(0, 0, scale * math.sin(1.25), scale * math.cos(1.25)) == pytest.approx(2.5)


def test_a_base_stops_half_a_second_after_its_last_command():
    base = Base(Pose(), Simulator())
    base.take_command(Command(1.0, 0.0))
    base.advance(10.0)
    assert base.pose == pytest.approx((0.5, 0.0, 0.0))
    assert base.velocity == (0.0, 0.0)


def test_a_base_refuses_a_command_that_is_not_finite():
    base = Base(Pose(), Simulator())
    base.take_command(Command(math.nan, math.inf))
    base.advance(0.1)
    assert base.pose == (0.0, 0.0, 0.0)


def test_robots_with_no_start_stand_clear_of_all_others():
    stands = initial_poses(Drive(), [None, (7.0, 7.0, 1.0), *[None] * 5])
    assert stands[1] == (7.0, 7.0, 1.0)
    assert all(abs(a.position - b.position) > 0.5 for a in stands for b in stands if a is not b)


@pytest.mark.parametrize("step", [0.01, 0.1, 0.25])
def test_a_sluggish_base_lags_gains_speed_evenly_and_brakes_the_same_way(step):
    base = Base(Pose(), Simulator(lag=0.3, acceleration=0.5))
    for tick in range(round(3 / step)):
        base.take_command(Command(1.0, 0.0))
        base.advance((tick + 1) * step)
    assert base.pose.x == pytest.approx(1.0 + 0.7)  # 2 s to reach 1 m/s, and 0.7 s at that
    base.take_command(Command())
    base.advance(60.0)
    assert (base.pose.x, base.velocity) == (pytest.approx(1.7 + 0.3 + 1.0), (0.0, 0.0))
