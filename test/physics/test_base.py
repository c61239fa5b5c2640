import math

import pytest

from shsvl_ros.drive.pose import Command, Pose
from shsvl_ros.drive.settings import Drive, Simulator
from shsvl_ros.physics.base import Base, initial_poses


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
