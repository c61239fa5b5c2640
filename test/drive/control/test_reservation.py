"""The reservation protocol by itself, with robots that do nothing but follow their grants."""

import cmath
from itertools import combinations
from random import Random

import numpy as np
import pytest
from support.drive import beacon_of, body_at, line, rules_at

from shsvl_ros.drive.control.reservation import Reservation
from shsvl_ros.drive.localization.belief import Belief, Response
from shsvl_ros.drive.neighbors.beacon import NO_POINTS, decode, encode
from shsvl_ros.drive.neighbors.quorum import Quorum
from shsvl_ros.drive.neighbors.table import NeighborTable
from shsvl_ros.drive.pose import Pose

RULES = rules_at([0j, 9j, 9 + 0j])


def belief_at(point, **details):
    return Belief(Pose(point.real, point.imag), Pose(point.real, point.imag), **details)


def asking(route, rules=RULES[0], regions=(), **details):
    """Return a reservation at the origin that has announced as much of `route` as it may."""
    reservation = Reservation(rules)
    reservation.follow(0.0, belief_at(0j, **details), 0.0)
    reservation.extend(route, regions)
    reservation.announce(0.0)
    return reservation


def test_nothing_is_granted_before_it_is_announced_and_acknowledged():
    reservation = asking(line(0, 0.2))
    reservation.grant(0.1, reservation.version - 1, [])
    assert len(reservation.granted) == 0
    reservation.extend(line(0.2, 0.4), [])
    reservation.grant(0.1, np.inf, [])
    assert (reservation.granted[-1], reservation.tip) == pytest.approx((0.2, 0.4))


@pytest.mark.parametrize(("spread", "end"), [(0.0, 0.4), (0.1, 0.3)])
def test_a_reservation_ends_a_point_short_of_another_robot_and_of_its_own_noise(spread, end):
    assert asking(line(0, 2), regions=[body_at(0.81)], spread=spread).tip == pytest.approx(end)


@pytest.mark.parametrize(("mobile", "end"), [(True, 0.35), (False, 0.4)])
def test_a_reservation_leaves_leeway_to_a_moving_teammate_but_not_to_a_dead_one(mobile, end):
    crossing = body_at(0.76 - 0.05j, 0.76, 0.76 + 0.05j, mobile=mobile)
    assert asking(line(0, 2), regions=[crossing]).tip == pytest.approx(end)


def test_a_robot_that_is_too_near_may_reserve_only_a_way_that_leads_off():
    regions = [body_at(0.33)]
    assert [len(asking(line(0, to), regions=regions).path) for to in (0.3, -0.3)] == [0, 7]


def test_nothing_is_granted_within_the_lag_of_a_robot_whose_news_was_missed():
    reservation, granted = asking(line(0, 0.3)), []
    for lag in (1.0, 0.0):
        reservation.grant(0.1, reservation.version, [body_at(-0.6, radius=0.15 + lag, lag=lag)])
        granted.append(len(reservation.granted))
    assert granted == [0, 7]


@pytest.mark.parametrize(("other", "tip"), [(0, 0.15), (2, 0.5)])
def test_of_two_that_ask_for_one_space_neither_is_granted_it_and_the_later_name_withdraws(
    other, tip
):
    reservation = asking(line(0, 0.5), RULES[1])
    rival = body_at(2, 0.52, beacon=beacon_of(RULES[1], other, 2 + 0j), mobile=True)
    reservation.grant(0.1, reservation.version, [rival])
    assert (reservation.granted[-1], reservation.tip) == pytest.approx((0.15, tip))


def test_the_margin_holds_the_tube_the_doubt_and_the_noise():
    reservation = asking(line(0, 0.5), uncertainty_radius=0.2, spread=0.03)
    assert reservation.announce(0.1) == pytest.approx(0.28)


def test_a_robot_that_leaves_its_path_at_speed_keeps_its_stopping_distance_until_it_stands():
    reservation = asking(line(0, 0.5))
    reservation.grant(0.1, reservation.version, [])
    margins = []
    for now in (0.2, 1.0, 2.0):
        reservation.follow(now, belief_at(0.2 + 0.1j), 0.5)
        margins.append(reservation.announce(now))
    assert len(reservation.path) == 0
    assert margins == pytest.approx([0.5 * 0.4 + 0.5**2 / 2] * 2 + [0])


def test_a_path_that_is_released_leaves_the_stopping_distance_in_the_very_next_beacon():
    reservation = asking(line(0, 0.5))
    reservation.release(0.1, 0.5)
    assert reservation.announce(0.1) == pytest.approx(0.5 * 0.4 + 0.5**2 / 2)


def test_a_base_that_lags_behind_its_commands_keeps_the_distance_that_it_will_still_roll():
    reservation = asking(line(0, 0.5), overrun=0.2)
    reservation.release(0.1, 0.05)
    assert reservation.announce(0.1) == pytest.approx(0.2)


def braking_from(speed):
    """Return a reservation along the x axis, wholly granted, whose robot has just had to stop."""
    reservation = asking(line(0, 1))
    reservation.grant(0.1, np.inf, [])
    reservation.brake(0.1, speed)
    return reservation


def test_a_robot_that_brakes_on_its_path_keeps_its_stopping_distance_ahead_and_none_aside():
    reservation, stopping = braking_from(0.5), 0.5 * 0.4 + 0.5**2 / 2
    assert stopping <= reservation.tip.real <= stopping + 0.05
    assert reservation.announce(0.1) == pytest.approx(0.05)


def test_the_stretch_for_braking_is_kept_until_the_robot_must_be_at_rest():
    reservation, kept = braking_from(0.5), []
    for now in (0.2, 0.1 + 0.4 + 0.5 / 1, 2.0):  # The second is its reaction and braking time.
        reservation.follow(now, belief_at(0.3 + 0j), 0.0)
        reservation.brake(now, 0.0)
        kept.append((len(reservation.path) > 0, reservation.moving(now)))
    assert kept == [(True, True), (True, True), (False, False)]


def test_a_braking_robot_that_leaves_its_path_keeps_its_stopping_distance_all_round():
    reservation = braking_from(0.5)
    reservation.follow(0.2, belief_at(0.2j), 0.0)
    assert reservation.announce(0.2) == pytest.approx(0.5 * 0.4 + 0.5**2 / 2)


def test_a_wider_uncertainty_raises_the_version_and_must_be_acknowledged_afresh():
    reservation = asking(line(0, 0))
    known = reservation.version
    reservation.grant(0.1, known, [])
    assert reservation.acknowledged
    reservation.follow(0.2, belief_at(0j, uncertainty_radius=0.3), 0.0)
    reservation.announce(0.2)
    reservation.grant(0.2, known, [])
    assert (reservation.version - known >= 300, reservation.acknowledged) == (True, False)


class Walker:
    """Heads for random points, and steps onto whatever it has been granted."""

    def __init__(self, rules):
        self.rules, self.table = rules, NeighborTable(rules, 10 + rules.index)
        self.quorum, self.reservation = Quorum(rules, self.table), Reservation(rules)
        self.position, self.driven = rules.starts[rules.index].position, 0.0

    def step(self, now, dice):
        reservation, table, team = self.reservation, self.table, frozenset(self.rules.names)
        if len(reservation.granted) > 1:
            self.position, self.driven = complex(reservation.granted[1]), self.driven + 0.05
        table.update(now, team)
        reservation.follow(now, belief_at(self.position), 0.0)
        if len(reservation.path) < 2 or dice.random() < 0.01:
            reservation.release(now, 0.0)
            goal = complex(dice.uniform(-1, 1), dice.uniform(-1, 1))
            reservation.extend(line(self.position, goal), table.regions())
        reservation.grant(now, self.quorum.acknowledged(now)[0], table.regions())
        margin = reservation.announce(now)
        news = {
            "path": reservation.path,
            "versions": table.versions(),
            "relayed": table.relays(now),
        }
        news |= {"margin": margin, "lagging": table.lagging(now)}
        return beacon_of(self.rules, self.rules.index, self.position, reservation.version, **news)


@pytest.mark.parametrize("seed", range(12))
def test_no_two_robots_are_granted_the_same_space_under_any_loss_delay_or_cut(seed):
    dice, size = Random(seed), 2 + seed % 4
    walkers = [Walker(r) for r in rules_at([cmath.rect(0.8, 6.28 * k / size) for k in range(size)])]
    in_flight, links = [], {}
    for tick in range(400):
        if tick % 40 == 0:  # each one-way link gets a new loss and a new longest delay
            links = {
                (i, j): (dice.choice((0, 0.3, 0.9, 1)), dice.choice((0, 3, 30)))
                for i in range(size)
                for j in range(size)
                if i != j
            }
        for i, walker in enumerate(walkers):
            payload = encode(walker.step(tick / 10, dice))
            for (sender, hearer), (loss, delay) in links.items():
                if sender == i and dice.random() >= loss:
                    in_flight.append((tick + dice.randint(0, delay), hearer, payload))
        for _, hearer, payload in (item for item in in_flight if item[0] == tick):
            walkers[hearer].table.hear(tick / 10, decode(payload))
        held = [np.append(walker.position, walker.reservation.granted) for walker in walkers]
        assert min(np.abs(a[:, None] - b).min() for a, b in combinations(held, 2)) > 0.35 - 2e-3
    assert sum(walker.driven for walker in walkers) > 2


def test_a_path_does_not_double_back_but_may_turn():
    assert asking(line(0, 0.2)).extend(line(0.2, 0.01j), []) == 0
    assert asking(line(0, 0.2)).extend(line(0.2, 0.25 + 0.2j), []) == 4


def test_a_base_that_brakes_slowly_keeps_its_longer_stopping_distance():
    reservation = asking(line(0, 0.5), response=Response(braking=0.25))
    reservation.release(0.1, 0.5)
    assert reservation.announce(0.1) == pytest.approx(0.5 * 0.4 + 0.5**2 / (2 * 0.25))
    assert reservation.moving(0.1 + 0.5 / 0.25)


def test_the_room_for_drift_is_announced():
    assert asking(NO_POINTS).announce(0.1, drift_room=0.07) == pytest.approx(0.07)
