"""What is left of a graph when one robot drops out."""

from collections.abc import Iterable

import numpy as np

from shsvl_ros.core.graph import Graph

_ALL_UP_TO = 24
"""Robots. In a larger graph, trying every dropout would take too long for a launch."""
_MARGIN = 0.05


def dropouts(graph: Graph, robots: Iterable[int] | None = None) -> list[Graph]:
    """Return the graphs that stay strongly connected without one of `robots`, by default any.

    A graph that looks the same from every robot gives just one.
    """
    everyone = range(graph.size)
    if graph.size == 1:
        return []
    tried = [0] if _is_lattice(graph) else everyone if robots is None else robots
    rests = (graph.among(j for j in everyone if j != i) for i in tried)
    return list(dict.fromkeys(rest for rest in rests if rest.strongly_connected))


def sigma_with_room(graph: Graph) -> float:
    """Return the largest σ of the graph and its dropouts.

    For a large irregular graph it is an estimate, from the robots that matter most and a margin.
    Should it fall short, the robots move to the next rung of their ladder.
    """
    if graph.size <= _ALL_UP_TO or _is_lattice(graph):
        return max(each.sigma for each in (graph, *dropouts(graph)))
    busiest = _by_traffic(graph)[: max(2, 600 // graph.size)]
    sigma = max(each.sigma for each in (graph, *dropouts(graph, busiest)))
    return sigma + _MARGIN * (1 - sigma)


def _is_lattice(graph: Graph) -> bool:
    offsets = ({(j - i) % graph.size for j in row} for i, row in enumerate(graph.hears))
    return all(each == set(graph.hears[0]) for each in offsets)


def _by_traffic(graph: Graph) -> list[int]:
    """Rank the robots by how much of the slow mixing crosses their links."""
    (hearers, senders), size = graph.edges, graph.size
    inverse = np.linalg.inv(graph.laplacian() + 1 / size)
    gram = inverse @ inverse.T
    strain = gram[hearers, hearers] + gram[senders, senders] - 2 * gram[hearers, senders]
    traffic = sum(np.bincount(ends, graph.weights * strain, size) for ends in graph.edges)
    # Rounded, so that ties fall alike on every computer.
    return np.argsort(-np.round(traffic / np.max(traffic), 6), kind="stable").tolist()
