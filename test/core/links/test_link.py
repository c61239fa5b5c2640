from random import Random

import pytest
from support.agents import packet

from shsvl_ros.core.links.link import Link


def link_that_heard(*numbers):
    link = Link(forget=18)
    for number in numbers:
        link.accept(packet(number))
    return link


def test_a_first_contact_needs_three_packets():
    assert not link_that_heard(500, 500, 501).up
    assert link_that_heard(500, 501, 503).up


@pytest.mark.parametrize("after", [(1, 2, 3), (1, 2, 910), (1, 2, 5000, 5001, 5002)])
def test_a_restarted_sender_is_followed_without_complaint(after):
    link = link_that_heard(901, 902, 903, *after)
    assert link.take(after[-1]).round == after[-1]
    assert not link.rejected


def test_an_old_rejection_is_counted_but_not_held_against_the_sender():
    link = link_that_heard(1, 2, 3, 10**9, 4)
    assert link.rejected == {"absurd round": 1}
    assert not link.rejecting


@pytest.mark.parametrize(("origin_began", "loss"), [(0, 18 / 21), (21, 0.0)])
def test_rounds_that_the_sender_skipped_are_not_lost(origin_began, loss):
    """A link's first packet counts for nothing, since it could not have been seen to be lost."""
    link = link_that_heard(1, 2, 3)
    link.accept(packet(22, origin=origin_began * 4096))
    assert link.quality.loss == pytest.approx(loss, abs=0.01)


def test_a_silent_link_is_dropped_after_the_forgetting_factor():
    link = link_that_heard(1, 2, 3)
    for _ in range(18):
        link.age(0.05)
    assert link.up
    link.age(0.05)
    assert not link.up


@pytest.mark.parametrize("loss", [0.3, 0.7])
def test_a_live_link_is_measured_and_not_dropped(loss):
    link, random, measured = link_that_heard(1, 2, 3), Random(1), []
    for number in range(4, 50_000):
        if random.random() >= loss:
            link.accept(packet(number))
        link.age(0.05)
        measured.append(link.quality.loss)
        assert link.up
    assert sum(measured) / len(measured) == pytest.approx(loss, abs=0.01)
    assert link.quality.sure_loss <= loss
    assert link.quality.sure_loss > loss - 0.2


@pytest.mark.parametrize(("rate", "rounds"), [(4, 15), (16, 24)])
def test_a_link_falls_silent_after_15_rounds_and_a_second_and_a_half(rate, rounds):
    link = Link(forget=400)
    for number in (1, 2, 3):
        link.accept(packet(number)._replace(period=10**6 // rate))
    for _ in range(rounds + 1):
        assert not link.is_silent
        link.age(1 / rate)
    assert link.is_silent
    assert link.up
    link.accept(packet(40))
    assert not link.is_silent
