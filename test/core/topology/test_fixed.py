from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import connected_components
from support.agents import config_for

from shsvl_ros.core.graph.named_graphs import complete, lattice
from shsvl_ros.core.graph.team import team_of
from shsvl_ros.core.graph.view import View
from shsvl_ros.core.topology.fixed import EdgeBitmap
from shsvl_ros.core.wire.packet import Packet


def gossip(bitmaps, up, rounds):
    for _ in range(rounds):
        sent = [Packet(0, 0, 0, 1, *bitmap.write(), np.zeros(2)) for bitmap in bitmaps]
        for bitmap, senders in zip(bitmaps, up, strict=True):
            for j in senders:
                bitmap.read(j, sent[j])
            bitmap.update(tuple(senders))


@given(st.integers(2, 16), st.integers(0, 10**6), st.floats(0.05, 0.5))
def test_views_end_true_whatever_they_held(size, seed, density):
    config, random = config_for(complete(size)), Random(seed)
    bitmaps = [EdgeBitmap(config, View(i)) for i in range(size)]
    for rounds in (3, 3 * size):  # an earlier graph, then the one that stays
        up = [[j for j in row if random.random() < density] for row in config.graph.hears]
        gossip(bitmaps, up, rounds)
    adjacency = np.array([[j in row for j in range(size)] for row in up])
    labels = connected_components(adjacency, connection="strong")[1]
    for i, bitmap in enumerate(bitmaps):
        team = team_of(bitmap.view.hears, i)
        assert team.robots == tuple(np.flatnonzero(labels == labels[i]))
        given_to_me = sum(
            team_of(bitmaps[j].view.hears, j).weights[j].get(i, 0) for j in team.robots
        )
        assert given_to_me == pytest.approx(sum(team.weights[i].values()), abs=1e-13)


def test_without_news_a_large_view_is_sent_three_pages_at_a_time():
    config = config_for(lattice(60))
    bitmaps = [EdgeBitmap(config, View(i)) for i in range(60)]
    gossip(bitmaps, config.graph.hears, 30)
    assert {len(bitmap.write()[1]) for bitmap in bitmaps} == {3}
    bitmaps[0] = EdgeBitmap(config, View(0))
    gossip(bitmaps, config.graph.hears, 30)
    assert all(bitmap.view.hears == dict(enumerate(config.graph.hears)) for bitmap in bitmaps)
