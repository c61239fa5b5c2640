"""Gains from a table. A one-way ring of n robots has σ = cos(π / n)."""

from dataclasses import replace

import pytest
from support.agents import PARAMETERS

from shsvl_ros.core.gains.base import GainState, TabledGains
from shsvl_ros.core.gains.tuning import Tuning
from shsvl_ros.core.graph.named_graphs import cycle
from shsvl_ros.core.graph.team import team_of

TABLE = [
    Tuning(PARAMETERS, rho, kappa=4.0, loss=0.3, sigma=sigma)
    for rho, sigma in [(0.9, 0.5), (0.95, 0.75), (0.98, 0.9)]
]


def gains_for(size, table=TABLE, given_graph=None):
    gains = TabledGains(table, given_graph)
    gains.regroup(team_of(dict(enumerate(cycle(size).hears)), 0))
    return gains


@pytest.mark.parametrize(("size", "row"), [(2, 0), (3, 0), (4, 1), (6, 2)])
def test_a_team_takes_the_first_row_that_covers_its_sigma_even_in_a_tie(size, row):
    gains = gains_for(size)
    assert (gains.id, gains.tuning, gains.rho) == (row, TABLE[row], TABLE[row].rho)
    assert gains.state is GainState.CERTIFIED


def test_a_team_that_no_row_covers_runs_on_the_last_with_no_certificate():
    gains = gains_for(8)
    assert (gains.id, gains.tuning, gains.state) == (2, TABLE[2], GainState.UNCERTIFIED)


@pytest.mark.parametrize(
    ("given", "certified"), [(cycle(4), True), (cycle(5), False), (None, False)]
)
def test_a_row_with_no_sigma_is_certified_for_the_given_graph_alone(given, certified):
    gains = gains_for(4, [replace(TABLE[0], sigma=None)], given)
    assert (gains.state is GainState.CERTIFIED) == certified


def test_gains_with_no_rate_are_uncertified_and_are_taken_to_be_slow():
    gains = gains_for(2, [replace(TABLE[0], rho=None)])
    assert gains.state is GainState.UNCERTIFIED
    assert 0.98 < gains.rho < 1


def test_a_packet_matches_only_if_it_was_made_with_the_same_row():
    assert [gains_for(4).matches(gain_id) for gain_id in (0, 1, 2, 257)] == [0, 1, 0, 0]
