import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.room import Room

from shsvl_ros.drive.pose import Command, Pose, at_axle, yaw_of
from shsvl_ros.drive.settings import Drive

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


@pytest.mark.parametrize("source", ["odom", "pose", "amcl", "tf"])
def test_robots_park_their_axles_by_a_point_that_is_off_them(source):
    room = Room(drive={"pose_source": source, "pose_offset": [-0.1, 0.08, 1.0]})
    room.parks()
    assert not room.doubted


def test_odometry_of_a_point_off_the_axle_counts_from_that_point_s_start():
    drive = Drive(pose_offset=(0.1, 0.0, 0.0))  # A half turn on the spot takes it 0.2 m back.
    assert at_axle(drive, Pose(-0.2, 0.0, math.pi), smooth=True) == pytest.approx((0, 0, math.pi))
