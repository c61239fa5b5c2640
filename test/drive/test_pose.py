import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shsvl_ros.drive.pose import Command, Pose, yaw_of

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
