"""A team: a strongly connected component of the live graph, with balanced weights."""

from dataclasses import dataclass
from functools import lru_cache

from shsvl_ros.core.graph.digraph import Graph, Hears, component


@dataclass(frozen=True, eq=False)
class Team:
    """The robots that work together now."""

    robots: tuple[int, ...]
    weights: dict[int, dict[int, float]]
    """`weights[i][j]` is a_ij, the weight that robot i gives to robot j."""
    graph: Graph
    """The same links, with the robots numbered by their place in `robots`."""

    @property
    def sigma(self) -> float:
        """The paper's σ for the team's graph."""
        return self.graph.sigma


def team_of(hears: Hears, robot: int, pinned_weight: float | None = None) -> Team:
    """Return the team of `robot` in the graph `hears`. See `Graph` for a pinned edge weight."""
    robots = component(hears, robot)
    return _team(robots, tuple(tuple(hears.get(i, ())) for i in robots), pinned_weight)


@lru_cache(maxsize=8)  # Simulated robots share one process, and mostly one team.
def _team(
    robots: tuple[int, ...], rows: tuple[tuple[int, ...], ...], pinned_weight: float | None
) -> Team:
    rank = {robot: k for k, robot in enumerate(robots)}
    live = Graph(([rank[j] for j in row if j in rank] for row in rows), pinned_weight)
    weights: dict[int, dict[int, float]] = {i: {} for i in robots}
    hearers, senders = live.edges
    for i, j, weight in zip(hearers.tolist(), senders.tolist(), live.weights.tolist(), strict=True):
        weights[robots[i]][robots[j]] = weight
    return Team(robots, weights, live)
