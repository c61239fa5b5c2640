"""A graph's three numbers, against the eigenvalues of circulant matrices."""

import math

import numpy as np
import pytest

from shsvl_ros.core.gains.spectrum import spectrum_range
from shsvl_ros.core.graph.digraph import Graph
from shsvl_ros.core.graph.named_graphs import complete, cycle, grid, ring


def assert_rounds_to(graph, norm, gap, skew):
    spectrum, _ = spectrum_range(graph)
    assert spectrum.norm == pytest.approx(norm, rel=0.025)
    assert spectrum.gap == pytest.approx(gap, rel=0.1)
    assert 1 + spectrum.skew == pytest.approx(1 + skew, rel=0.07)


@pytest.mark.parametrize("size", [2, 5, 30])
def test_a_complete_graph_has_a_norm_and_a_gap_of_one(size):
    assert_rounds_to(complete(size), norm=1, gap=1, skew=0)


@pytest.mark.parametrize("size", [4, 10, 40])
def test_a_two_way_ring_has_a_gap_of_sine_squared_and_no_skew(size):
    assert_rounds_to(ring(size), norm=4 / 3, gap=math.sin(math.pi / size) ** 2, skew=0)
    assert spectrum_range(ring(size))[0].skew == 0


@pytest.mark.parametrize("size", [4, 10, 40])
def test_a_one_way_ring_has_a_skew_of_the_cotangent(size):
    angle = math.pi / size
    assert_rounds_to(cycle(size), norm=1, gap=math.sin(angle) ** 2, skew=1 / math.tan(angle))


def test_the_numbers_do_not_depend_on_the_order_of_the_robots():
    graph, order = grid(11), np.random.default_rng(0).permutation(11).tolist()
    shuffled = Graph([order.index(j) for j in graph.hears[i]] for i in order)
    assert spectrum_range(shuffled) == spectrum_range(graph)


@pytest.mark.parametrize("weight", [1e-9, 1e3])
def test_each_number_fits_in_a_byte_whatever_the_weights(weight):
    assert all(0 <= step < 256 for each in spectrum_range(cycle(5, weight)) for step in each)


def test_on_the_edge_of_a_step_the_range_holds_both_sides_and_elsewhere_one():
    light, heavy = 0.3, 0.33
    inside, highest = spectrum_range(ring(4, light))
    assert highest == inside
    for _ in range(40):
        middle = (light + heavy) / 2
        same = spectrum_range(ring(4, middle))[0] == inside
        light, heavy = (middle, heavy) if same else (light, middle)
    beyond, highest = spectrum_range(ring(4, heavy))
    assert beyond != inside == highest
