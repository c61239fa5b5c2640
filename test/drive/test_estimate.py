import cmath

import pytest

from shsvl_ros.drive.estimate import Estimate, EstimateFilter


def verdicts(course):
    trust = EstimateFilter(speed=0.5)
    return [trust.update(k / 10, Estimate(course(k / 10))) or trust.steady for k in range(100)]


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


def test_a_strung_out_team_keeps_to_the_last_estimate_that_had_nearly_arrived():
    trust, used = EstimateFilter(speed=0.5), []
    for now, (point, error) in enumerate([(1j, 9.0), (2j, 0.5), (30j, 9.0), (3j, 0.5)]):
        trust.update(now, Estimate(point, error=error), strung_out=True)
        used.append(trust.point)
    assert used == [None, 2j, 2j, 3j]


@pytest.mark.parametrize(("held", "used"), [(2.4j, 0j), (2.6j, 2.6j)])
def test_a_held_estimate_replaces_a_point_that_is_beyond_both_their_errors(held, used):
    trust = EstimateFilter(speed=0.5)
    trust.update(0, Estimate(0j, error=0.5), strung_out=True)  # It is taken to be within 1 m.
    trust.update(1, Estimate(held, error=1.5, holding=True), strung_out=True)
    assert trust.point == used


def test_a_strung_out_team_drops_a_point_in_which_its_newcomers_had_no_part():
    trust, alone, both = EstimateFilter(speed=0.5), frozenset("a"), frozenset("ab")
    estimates = [
        Estimate(1j, team=alone, error=0.0),
        Estimate(9j, team=both, error=4.0),
        Estimate(8j, team=both, error=3.0, holding=True),  # Waiting would not improve it.
        Estimate(2j, team=alone, error=9.0),  # A brief split changes nothing.
        Estimate(5j, team=both, error=9.0, holding=True),
    ]
    used = [
        trust.update(k, each, strung_out=True) or trust.point for k, each in enumerate(estimates)
    ]
    assert used == [1j, None, 8j, 8j, 8j]
