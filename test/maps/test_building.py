"""Cells, ways and parking places, against brute force and geometry."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from support.maps import at, write_map

from shsvl_ros import load
from shsvl_ros.drive.pose import Command, Pose
from shsvl_ros.drive.settings import Simulator
from shsvl_ros.maps.grid import Grid
from shsvl_ros.physics.base import Base

cells = arrays(bool, st.tuples(st.integers(1, 12), st.integers(1, 12)))


@pytest.fixture
def rooms(tmp_path):
    return load({"robots": at((2, 4)), "map": {"file": str(write_map(tmp_path))}}).building


@given(cells, st.floats(0.1, 3.9))
def test_growing_marks_the_centres_that_are_near_a_square_or_the_edge(marked, by):
    squares = np.argwhere(np.pad(marked, 1, constant_values=True)) - 1
    apart = np.abs(np.argwhere(np.ones_like(marked))[:, None] - squares) - 0.5
    nearest = np.linalg.norm(apart.clip(0), axis=2).min(axis=1).reshape(marked.shape)
    assert np.array_equal(Grid(marked, 1.0).grown(by).marked, nearest < by - 1e-6)


@given(cells)
def test_boxes_cover_each_marked_cell_once(marked):
    cover = np.zeros(marked.shape)
    for centre, width, height in Grid(marked, 1.0).boxes():
        left, low = round(centre.real - width / 2), round(centre.imag - height / 2)
        cover[low : low + round(height), left : left + round(width)] += 1
    assert np.array_equal(cover, marked)


def test_the_way_round_a_wall_is_as_long_as_a_string_pulled_round_it(rooms):
    tangent = math.sqrt(1.5**2 + 2**2 - 0.2**2)
    arc = 0.2 * (math.atan2(2, 1.5) + math.asin(0.2 / 2.5))
    (found,) = rooms.distances_to([6 + 4j])(2 + 4j)
    assert found == pytest.approx(2 * (tangent + arc) + 1, rel=0.04)


def test_a_disc_in_the_only_door_parts_the_roadmap(rooms):
    whole = rooms.roadmap
    closed = whole.without(np.array([4 + 1.5j]), np.array([0.4]))
    west, east = (whole.node_near(point) for point in (2 + 4j, 6 + 4j))
    assert closed.parts[west] != closed.parts[east]
    assert closed.from_node(west)[east] == math.inf > whole.from_node(west)[east]


def test_ways_to_a_cluster_are_as_long_as_the_ways_to_each_of_its_points(rooms):
    roadmap = rooms.roadmap
    goals = [roadmap.node_near(point) for point in (6 + 4j, 6.5 + 4j, 6 + 3.5j)]
    starts = [roadmap.node_near(point) for point in (1 + 4j, 4 + 1.5j, 7 + 4j)]
    exact = [roadmap.from_node(start)[goals] for start in starts]
    assert roadmap.to_cluster(goals)(starts) == pytest.approx(np.array(exact), abs=0.1)


def test_a_wall_stops_a_base_which_may_then_turn_and_leave(rooms):
    base = Base(Pose(2, 4, 0), Simulator(), rooms)
    for k in range(60):
        base.take_command(Command(0.5, 0))
        base.advance((k + 1) / 10)
    assert base.pose.x == pytest.approx(3.5 - 0.15, abs=0.03)
    assert base.least_gap < 0 <= rooms.gap(base.pose.position)
    base.take_command(Command(-0.5, 0))
    base.advance(6.4)
    assert base.pose.x < 3.2
