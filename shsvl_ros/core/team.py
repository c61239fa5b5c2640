"""The robots that work together now, and on what weights and parameters.

A team is a strongly connected component of the live graph. Everything here follows from the view
alone, so robots with equal views agree without a word: that is the distributed weight balancing.
"""

from dataclasses import dataclass
from functools import lru_cache

from shsvl_ros.core.graph import Graph, Hears, component
from shsvl_ros.core.shape import Shape, shapes
from shsvl_ros.core.terms import Terms
from shsvl_ros.core.tuning import Tuning


@dataclass(frozen=True)
class Team:
    """A component with balanced weights."""

    robots: tuple[int, ...]
    weights: dict[int, dict[int, float]]
    """`weights[i][j]` is a_ij, the weight that robot i gives to robot j."""
    sigma: float
    rung: int
    """The first of the terms' tunings that covers this graph, or else the last."""
    certified: bool
    graph: Graph
    shapes: tuple[Shape, Shape] | None
    """Unless it is None, the team has gains of its own, and no use for `rung`."""


def team_of(terms: Terms, hears: Hears, robot: int) -> Team:
    """Return the team that `robot` is in, according to the view `hears`."""
    robots = component(hears, robot)
    return _team(terms, robots, tuple(tuple(hears.get(i, ())) for i in robots))


@lru_cache(maxsize=8)  # simulated robots share one process, and mostly one team
def _team(terms: Terms, robots: tuple[int, ...], rows: tuple[tuple[int, ...], ...]) -> Team:
    rank = {robot: k for k, robot in enumerate(robots)}
    live = Graph(([rank[j] for j in row if j in rank] for row in rows), terms.graph.weight)
    weights: dict[int, dict[int, float]] = {i: {} for i in robots}
    hearers, senders = live.edges
    for i, j, weight in zip(hearers.tolist(), senders.tolist(), live.weights.tolist(), strict=True):
        weights[robots[i]][robots[j]] = weight

    def covers(tuning: Tuning) -> bool:
        if tuning.sigma is not None:
            return live.sigma <= tuning.sigma + 1e-9  # no computer's rounding decides a tie
        return not terms.most_heard and live == terms.graph

    covering = [rung for rung, tuning in enumerate(terms.tunings) if covers(tuning)]
    rung = covering[0] if covering else len(terms.tunings) - 1
    certified = bool(covering) and terms.tunings[rung].rho is not None
    own = shapes(live) if terms.prover and terms.prover.takes(live) else None
    return Team(robots, weights, live.sigma, rung, certified, live, own)
