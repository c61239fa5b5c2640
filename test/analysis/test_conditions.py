import math

import pytest

from shsvl_ros.analysis import Conditions
from shsvl_ros.core.graph.named_graphs import cycle, lattice
from shsvl_ros.errors import InputError


@pytest.mark.parametrize(
    ("given", "word"),
    [
        ({"kappa": 0.5, "sigma": 0.5}, "kappa"),
        ({"kappa": math.nan, "sigma": 0.5}, "kappa"),
        ({"kappa": 2, "sigma": 1}, "sigma"),
        ({"kappa": 2, "sigma": 0.5, "loss": 1}, "loss"),
        ({"kappa": 2}, "either"),
        ({"kappa": 2, "sigma": 0.5, "graph": cycle(3)}, "either"),
        ({"kappa": 2, "sigma": 0.5, "model": "edgewise"}, "needs the graph"),
        ({"kappa": 2, "graph": cycle(3), "model": "burst"}, "one of"),
    ],
)
def test_nonsense_is_refused(given, word):
    with pytest.raises(InputError, match=word):
        Conditions(**given)


def test_bursts_count_as_edgewise_and_a_large_graph_by_its_sigma():
    graph = lattice(7)
    assert Conditions.nearest(graph, 4, 0.3, "burst", 34) == Conditions(4, graph=graph, loss=0.3)
    assert Conditions.nearest(graph, 4, 0.3, "burst", 33) == Conditions(4, graph.sigma, loss=0.3)
