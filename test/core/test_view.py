from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import connected_components
from support.agents import terms_for

from shsvl_ros.core.edge_bits import EdgeBits
from shsvl_ros.core.packet import Packet
from shsvl_ros.core.team import team_of
from shsvl_ros.core.topologies import complete, lattice


def gossip(views, up, rounds):
    for _ in range(rounds):
        sent = [Packet(0, 0, 0, 1, *view.write(), np.zeros(2)) for view in views]
        for view, senders in zip(views, up, strict=True):
            for j in senders:
                view.read(j, sent[j])
            view.update(senders, 0)


@given(st.integers(2, 16), st.integers(0, 10**6), st.floats(0.05, 0.5))
def test_views_end_true_whatever_they_held(size, seed, density):
    terms, random = terms_for(complete(size)), Random(seed)
    views = [EdgeBits(terms, i) for i in range(size)]
    for rounds in (3, 3 * size):  # an earlier graph, then the one that stays
        up = [[j for j in row if random.random() < density] for row in terms.graph.hears]
        gossip(views, up, rounds)
    adjacency = np.array([[j in row for j in range(size)] for row in up])
    labels = connected_components(adjacency, connection="strong")[1]
    for i, view in enumerate(views):
        team = team_of(terms, view.hears, i)
        assert team.robots == tuple(np.flatnonzero(labels == labels[i]))
        given_to_me = sum(
            team_of(terms, views[j].hears, j).weights[j].get(i, 0) for j in team.robots
        )
        assert given_to_me == pytest.approx(sum(team.weights[i].values()), abs=1e-13)


def test_without_news_a_large_view_is_sent_three_pages_at_a_time():
    terms = terms_for(lattice(60))
    views = [EdgeBits(terms, i) for i in range(60)]
    gossip(views, terms.graph.hears, 30)
    assert {len(view.write()[1]) for view in views} == {3}
    views[0] = EdgeBits(terms, 0)
    gossip(views, terms.graph.hears, 30)
    assert all(view.hears == dict(enumerate(terms.graph.hears)) for view in views)
