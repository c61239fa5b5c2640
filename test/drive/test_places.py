import itertools
import math

import pytest
from shsvl_ros.drive.places import honeycomb, match, nearest_free
from support.drive import rules_at

from shsvl_ros.drive.parameters import rules_for
from shsvl_ros.drive.settings import Drive


@pytest.mark.parametrize("count", [1, 2, 3, 7, 30, 200])
def test_places_are_apart_compact_and_centred(count):
    places = honeycomb(count, 1.0)
    assert len(places) == count
    assert abs(sum(places)) < 1e-9
    assert all(abs(a - b) > 1 - 1e-9 for a, b in itertools.combinations(places, 2))
    disc_of_equal_area = math.sqrt(count * math.sqrt(3) / 2 / math.pi)
    assert max(map(abs, places)) < disc_of_equal_area + 0.5


def test_robots_that_already_form_the_pattern_keep_their_places():
    places = honeycomb(19, 1.0)
    shuffled = places[::2] + places[1::2]
    assert match([100 + 50j + 4 * place for place in shuffled], places) == shuffled


def test_robots_with_no_start_get_places_of_their_own():
    assert len({rules.place for rules in rules_for(Drive(), "abcde")}) == 5


def test_an_offset_is_a_robot_s_place():
    assert [rules.place for rules in rules_at([0j, 5j], places=[0j, -1 + 2j])] == [0j, -1 + 2j]


def test_a_free_place_is_kept_and_a_taken_one_moves_the_least():
    assert nearest_free(2 + 0j, [(0j, 1.0)], room=0.1) == 2
    assert nearest_free(0.5 + 0j, [(0j, 1.0)], room=0.1) == pytest.approx(1.1)
    spot = nearest_free(0j, [(-0.6 + 0j, 0.9), (0.6 + 0j, 0.9)], room=0.1)
    assert abs(spot) == pytest.approx(0.8, abs=0.15)  # where the rims cross: 0.6, 0.8, 1
