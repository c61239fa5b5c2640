import pytest

from shsvl_ros.core.graph.team import team_of
from shsvl_ros.core.graph.view import View

# 10, 20 and 30 form a one-way ring. 40 and 50 are upstream of it, and 60 is downstream.
HEARS = {10: [20], 20: [30, 40], 30: [10], 40: [50], 50: [40], 60: [10]}


@pytest.mark.parametrize(("robot", "team"), [(20, (10, 20, 30)), (50, (40, 50)), (60, (60,))])
def test_a_team_is_those_that_both_reach_the_robot_and_are_reached_by_it(robot, team):
    assert team_of(HEARS, robot).robots == team


def test_only_links_within_the_team_have_a_weight_which_is_one_over_the_degree_plus_one():
    half = pytest.approx(0.5)
    assert team_of(HEARS, 10).weights == {10: {20: half}, 20: {30: half}, 30: {10: half}}


def test_the_team_s_graph_numbers_the_robots_by_their_place():
    assert team_of(HEARS, 30).graph.hears == ((1,), (2,), (0,))


def test_a_pinned_weight_is_kept_where_it_balances_and_gives_the_paper_s_sigma():
    team = team_of(HEARS, 10, pinned_weight=0.9)
    assert team.weights[10] == {20: 0.9}
    assert team.sigma == pytest.approx(0.854, abs=5e-4)


def test_a_pinned_weight_is_only_lowered_where_it_does_not_balance():
    """Robot 0 hears two robots and is heard by one, so its own links get half the weight."""
    weights = team_of({0: [1, 2], 1: [2], 2: [0]}, 0, pinned_weight=0.4).weights
    expected = [{1: 0.2, 2: 0.2}, {2: 0.2}, {0: 0.4}]
    assert list(weights.values()) == [pytest.approx(row) for row in expected]


def test_a_robot_that_the_view_leaves_out_is_a_team_of_one():
    team = team_of({}, 7)
    assert (team.robots, team.weights, team.sigma) == ((7,), {7: {}}, 0)


def test_a_view_counts_the_hops_that_other_links_would_give_and_does_not_change():
    view = View(20)
    view.replace(HEARS)
    assert view.hops_through([30]) == {20: 0, 30: 1, 10: 2}
    assert view.hops == {20: 0, 30: 1, 40: 1, 10: 2, 50: 2}
    assert view.hears[20] == [30, 40]
