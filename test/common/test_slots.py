"""Sharing out slots, against trying every way."""

import cmath
import math
from itertools import permutations
from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shsvl_ros.common.slots import share_slots

points = st.builds(complex, st.integers(-9, 9), st.integers(-9, 9))


def squared_distance(pairs):
    """Return the sum for these anchors and slots, with the formation where that is least."""
    ways = np.array([slot - anchor for anchor, slot in pairs])
    return np.sum(np.abs(ways - ways.mean()) ** 2)


@given(
    st.lists(points, min_size=1, max_size=5), st.lists(points, min_size=1, max_size=6, unique=True)
)
def test_no_other_way_has_less_squared_distance(anchors, slots):
    named = {f"r{i}": at for i, at in enumerate(anchors)}
    shares, count = share_slots(named, slots), min(len(anchors), len(slots))
    assert len(set(shares.values())) == len(shares) == count
    few, many = sorted((anchors, slots), key=len)
    best = min(squared_distance(zip(few, way, strict=True)) for way in permutations(many, count))
    found = squared_distance((named[name], slot) for name, slot in shares.items())
    assert found == pytest.approx(best, abs=0.01)


@pytest.mark.parametrize("spare", [0, 2])
def test_a_tie_falls_the_same_way_in_any_order_and_far_from_the_origin(spare):
    anchors = {f"r{k}": cmath.rect(3, math.tau * (k + 0.5) / 6) for k in range(6)}
    slots = [cmath.rect(1, math.tau * k / (6 + spare)) for k in range(6 + spare)]
    moved = {name: at + 448_000 + 5_400_000j for name, at in reversed(anchors.items())}
    assert share_slots(moved, slots) == share_slots(anchors, slots)


def test_a_large_team_that_stands_in_part_of_its_formation_keeps_its_places():
    slots = [complex(x, y) for x in range(10) for y in range(10)]
    taken = Random(0).sample(slots, 90)
    shares = share_slots({f"r{i}": 50 + at for i, at in enumerate(taken)}, slots)
    assert [shares[f"r{i}"] for i in range(90)] == taken
