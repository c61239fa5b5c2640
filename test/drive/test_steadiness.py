import cmath

import pytest
from shsvl_ros.drive.steadiness import Steadiness


def verdicts(course):
    trust = Steadiness(speed=0.5)
    return [trust.judge(tick / 10, course(tick / 10)) for tick in range(100)]


@pytest.mark.parametrize(
    "course",
    [lambda t: 5j, lambda t: 0.4 * t + 0j, lambda t: cmath.rect(0.05, 30 * t)],
    ids=["fixed", "drifting", "jittering"],
)
def test_a_point_that_a_robot_could_follow_is_trusted_after_half_a_second(course):
    assert verdicts(course) == [False] * 5 + [True] * 95


@pytest.mark.parametrize(
    "course",
    [
        lambda t: 2 * t + 0j,
        lambda t: 3j * (int(t) % 2),
        lambda t: 0j if round(10 * t) % 4 else None,
    ],
    ids=["racing", "leaping once a second", "flickering"],
)
def test_a_wild_point_is_not(course):
    assert not any(verdicts(course)[10:])


def test_one_great_leap_is_soon_forgiven():
    trusted = verdicts(lambda t: 1e5j if t >= 5 else 0j)
    assert not any(trusted[50:60])
    assert all(trusted[65:])
