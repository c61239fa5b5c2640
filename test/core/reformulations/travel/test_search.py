"""The search for the quickest place, given exact means in place of a network."""

import cmath
from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shsvl_ros.core.reformulations.travel.area import Area
from shsvl_ros.core.reformulations.travel.open_floor import OpenFloor
from shsvl_ros.core.reformulations.travel.search import Search
from shsvl_ros.core.reformulations.travel.search_space import Sites
from shsvl_ros.core.reformulations.travel.travel_time import TravelTime


def sites_at(*points):
    named = {f"site{k}": point for k, point in enumerate(points)}
    return Sites(named, lambda anchor: np.abs(np.array(points) - anchor))


class Team:
    """Robots at `anchors`, all of which read the exact mean of their contributions."""

    def __init__(self, space, anchors, speeds=None, latest=False):
        speeds = speeds or [1.0] * len(anchors)
        self.costs = [TravelTime([a.real, a.imag], v) for a, v in zip(anchors, speeds, strict=True)]
        self.searches = [Search(space, latest) for _ in anchors]

    def run(self, rounds=40, error=0.0, elapsed=2.0):
        """Return the first robot's search. Each mean is said to be off by the share `error`."""
        for _ in range(rounds):
            pairs = zip(self.searches, self.costs, strict=True)
            z = np.mean([search.contribution(cost, 1.0) for search, cost in pairs], axis=0)
            for search in self.searches:
                search.read(z, error * np.abs(z), elapsed)
        return self.searches[0]


@pytest.mark.parametrize(("latest", "combined"), [(False, sum), (True, max)])
@pytest.mark.parametrize("seed", range(10))
def test_the_site_is_the_one_that_trying_them_all_finds(seed, latest, combined):
    dice = Random(seed)
    points = [complex(dice.uniform(0, 20), dice.uniform(0, 20)) for _ in range(11)]
    sites, anchors, speeds = points[:6], points[6:], [dice.uniform(0.2, 1) for _ in range(5)]

    def seconds(site):
        return combined(abs(site - a) / v for a, v in zip(anchors, speeds, strict=True))

    search = Team(sites_at(*sites), anchors, speeds, latest).run()
    assert (search.answer, search.agreed) == (min(sites, key=seconds), True)


def test_of_two_sites_that_are_equally_good_the_first_wins():
    assert Team(sites_at(1j, -1j), [-3 + 0j, 3 + 0j]).run().answer == 1j
    assert Team(sites_at(-1j, 1j), [-3 + 0j, 3 + 0j]).run().answer == -1j


def test_a_site_is_chosen_only_once_it_wins_by_more_than_the_errors():
    team = Team(sites_at(10.05 + 0j, -10 + 0j), [0j])  # The second site is 0.5% quicker.
    assert team.run(error=0.004).answer is None
    assert team.run(error=0.002).answer == -10


@pytest.mark.parametrize(("error", "answer"), [(0.07, 10), (0.09, None)])
def test_the_tolerance_is_a_share_of_the_time_and_not_of_its_power(error, answer):
    # The first level has eighth powers, and 1.01 ** 8 = 1.083.
    assert Team(sites_at(10 + 0j, -20 + 0j), [0j], latest=True).run(error=error).answer == answer


def test_a_choice_stays_until_another_wins_by_more_than_the_errors():
    team = Team(sites_at(10 + 0j, -10 + 0j), [1 + 0j])
    assert team.run().answer == 10
    team.costs[0] = TravelTime([-0.02, 0], 1.0)  # The other site is now 0.4% quicker.
    assert team.run(error=0.003).answer == 10
    assert team.run(error=0.001).answer == -10


def test_no_level_is_decided_before_its_time():
    team = Team(sites_at(1 + 0j, 5 + 0j), [0j])
    assert team.run(rounds=4, elapsed=0.25).answer is None
    assert team.run(rounds=1, elapsed=0.25).answer == 1


def test_the_least_total_time_on_an_open_floor_is_at_the_fermat_point():
    # From that point, the corners of a triangle are seen 120° apart.
    fermat = 103 + 47j
    corners = [fermat + cmath.rect(r, 0.3 + k * cmath.tau / 3) for k, r in enumerate((2, 5, 7))]
    assert Team(OpenFloor(None), corners).run().answer == pytest.approx(fermat, abs=0.02)


def test_the_earliest_last_arrival_of_two_robots_divides_their_distance_by_their_speeds():
    search = Team(OpenFloor(None), [0j, 12 + 0j], [1.0, 0.5], latest=True).run()
    assert max(abs(search.answer), 2 * abs(search.answer - 12)) == pytest.approx(8, rel=0.01)


@pytest.mark.parametrize("seed", range(5))
def test_an_area_s_answer_is_within_a_hundredth_of_its_best_point(seed):
    dice, span = Random(seed), np.arange(0, 12, 0.2)
    points = (span[:, None] + 1j * span).ravel()
    anchors = dice.sample(points.tolist(), 5)
    answer = Team(Area(points, lambda anchor: np.abs(points - anchor), ()), anchors).run().answer
    totals = np.abs(points[:, None] - anchors).sum(axis=1)
    assert sum(abs(answer - anchor) for anchor in anchors) <= 1.01 * totals.min()


@given(st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), min_size=1), st.booleans())
def test_an_area_of_few_or_repeated_points_yields_the_one_that_the_robot_is_on(cells, latest):
    points = np.array([complex(*cell) for cell in cells])
    area = Area(points, lambda anchor: np.abs(points - anchor), ())
    assert Team(area, points[-1:].tolist(), latest=latest).run(rounds=12).answer == points[-1]


def test_no_region_of_an_area_lies_on_both_sides_of_a_wall():
    along = np.arange(2000) / 50  # A corridor of 40 m doubles back, 0.1 m beside itself.
    points = np.minimum(along, 40 - along) + 0.1j * (along > 20)
    area = Area(points, lambda anchor: np.abs(along - along[points == anchor]), ())
    regions = area.regions(0, 40, ())
    assert sorted(np.concatenate(regions)) == list(range(2000))
    assert max(np.abs(along[region] - along[region[0]]).max() for region in regions) < 0.6


@pytest.mark.parametrize(
    ("error", "candidates"), [(0.02, (10,)), (0.1, (10, -11)), (0.7, (10, -11, 40j))]
)
def test_the_candidates_are_the_sites_that_may_yet_prove_best(error, candidates):
    search = Team(sites_at(-11 + 0j, 40j, 10 + 0j), [0j]).run(error=error)
    assert (search.answer, search.candidates()) == (None, candidates)


@pytest.mark.parametrize("latest", [False, True])
def test_means_that_rule_out_no_site_still_offer_the_eight_likeliest(latest):
    search = Team(sites_at(*map(complex, range(20, 0, -1))), [0j], latest=latest).run(error=1.5)
    assert search.candidates() == tuple(range(1, 9))


def test_the_candidates_close_in_on_the_geometric_median_level_by_level():
    floor = np.add.outer(np.arange(-50, 51), 1j * np.arange(-50, 51)).ravel() / 5
    area = Area(floor, lambda anchor: np.abs(floor - anchor), ())
    team = Team(area, [3 + 2j + cmath.rect(5, k * cmath.tau / 3) for k in range(3)])
    furthest = [max(abs(at - 3 - 2j) for at in team.run(1).candidates()) for _ in range(4)]
    assert furthest == sorted(furthest, reverse=True)
    assert furthest[-1] < 0.3


def test_there_are_no_candidates_while_the_means_are_about_to_move():
    search = Team(sites_at(10 + 0j, -11 + 0j), [0j]).run()
    search.wait()
    assert search.candidates() == ()


def test_a_kept_site_that_is_far_slower_than_the_best_is_no_candidate():
    team = Team(sites_at(10 + 0j, 10.5j, -20 + 0j), [0j], latest=True)
    assert team.run(rounds=3, error=0.02).candidates() == (10, 10.5j)


def test_no_powers_of_times_are_taken_before_the_floor_is_surveyed():
    anchors = [0j, 12 + 0j, 6j]
    team = Team(OpenFloor(None), anchors, latest=True)
    search, first_level = team.run(rounds=3, error=0.9), slice(5, 30)
    assert not search.contribution(team.costs[0], 1.0)[first_level].any()
    assert search.candidates() == ()
    team.run(rounds=1, error=0.2)
    assert search.contribution(team.costs[0], 1.0)[first_level].all()
    assert search.candidates()[0] == pytest.approx(np.mean(anchors))
