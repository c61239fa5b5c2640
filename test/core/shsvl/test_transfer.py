"""How long a hold lasts. See "Changes of graph" in docs/design/protocol.md."""

from itertools import groupby

import numpy as np
import pytest

from shsvl_ros.core.shsvl.transfer import BumplessTransfer


def held_rounds(transfer):
    return sum(transfer.step() for _ in range(300))


def runs_while_links_flap(transfer, rounds):
    """Return whether each run of rounds was held, and its length, if every round has a change."""
    held = []
    for _ in range(rounds):
        transfer.begin(0.5)
        held.append(transfer.step())
    return [(kind, len([*run])) for kind, run in groupby(held)]


def test_nothing_is_held_until_a_hold_begins():
    transfer = BumplessTransfer()
    assert not transfer.holding
    assert held_rounds(transfer) == 0


@pytest.mark.parametrize(("left", "holds"), [(0.005, True), (0.02, False)])
def test_an_estimate_is_held_only_once_it_is_within_a_hundredth_of_the_differences_in_y(
    left, holds
):
    """The estimate contracts towards zero by 1% a round, and ends `left` from it."""
    transfer = BumplessTransfer()
    for to_go in reversed(range(200)):
        transfer.monitor.observe(np.array([left / 0.99**to_go]), rho=0.99)
    assert transfer.is_worthwhile(largest_difference=1.0) == holds


@pytest.mark.parametrize(("sigma", "rounds"), [(0.0, 40), (0.5, 50), (0.875, 110)])
def test_a_hold_lasts_30_rounds_and_ten_time_constants(sigma, rounds):
    transfer = BumplessTransfer()
    transfer.begin(sigma)
    for _ in range(rounds):
        assert transfer.holding
        assert transfer.step()
    assert not transfer.holding
    assert not transfer.step()


@pytest.mark.parametrize("sigma", [0.99, 1.0, 1.5])
def test_a_hold_lasts_250_rounds_on_a_graph_that_hardly_mixes_or_never_does(sigma):
    transfer = BumplessTransfer()
    transfer.begin(sigma)
    assert held_rounds(transfer) == 250


@pytest.mark.parametrize(("sigma", "left"), [(0.875, 110), (0.0, 110 - 20)])
def test_another_change_starts_the_count_again_and_never_shortens_it(sigma, left):
    transfer = BumplessTransfer()
    transfer.begin(0.875)
    for _ in range(20):
        transfer.step()
    transfer.begin(sigma)
    assert held_rounds(transfer) == left


def test_a_hold_that_is_cancelled_ends_at_once():
    transfer = BumplessTransfer()
    transfer.begin(0.5)
    transfer.cancel()
    assert held_rounds(transfer) == 0


def test_a_robot_that_has_held_for_1200_rounds_optimizes_for_200_however_its_links_flap():
    assert runs_while_links_flap(BumplessTransfer(), 2800) == [(True, 1200), (False, 200)] * 2


def test_a_hold_that_the_limit_cuts_short_is_not_made_up_later():
    transfer = BumplessTransfer()
    runs_while_links_flap(transfer, 1210)
    assert held_rounds(transfer) == 0


def test_a_long_calm_earns_no_more_than_1200_rounds_of_holding():
    transfer = BumplessTransfer()
    held_rounds(transfer)
    assert runs_while_links_flap(transfer, 1201) == [(True, 1200), (False, 1)]


def test_cancelling_holds_does_not_escape_the_limit():
    transfer = BumplessTransfer()
    runs_while_links_flap(transfer, 1000)
    transfer.cancel()
    assert runs_while_links_flap(transfer, 201) == [(True, 200), (False, 1)]


def test_holds_with_calm_between_them_never_reach_the_limit():
    transfer = BumplessTransfer()
    for _ in range(10):
        transfer.begin(0.99)
        assert held_rounds(transfer) == 250
