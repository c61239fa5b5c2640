"""Proofs on the live graph, in slices so small that no round waits for one."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

from shsvl_ros.analysis.conditions import Conditions
from shsvl_ros.core.graph import Graph
from shsvl_ros.core.proposal import Proposal

if TYPE_CHECKING:
    from shsvl_ros.analysis.riccati import Search

MOST_STATES = 160
"""Enough for the default lattice of 20 robots, or a chain of 40."""
LARGEST_KAPPA = 1e4
_SLICE, _OVERHEAD = 2e7, 3e5
"""Multiplications in a round, which take about 2 ms; and what a product costs besides its own."""
_TOLERANCE = 0.1
_WORST = 10
"""Gains that are so many times slower than they should be are close to diverging."""


@dataclass(frozen=True)
class Prover:
    """See `core.tuning.Prover`."""

    kappa: float
    model: str
    loss: float | None

    def takes(self, graph: Graph) -> bool:
        """Return whether a proof on `graph` is affordable."""
        return graph.size > 1 and 2 * graph.size + sum(map(len, graph.hears)) <= MOST_STATES + 1

    def start(self, proposal: Proposal, graph: Graph, loss: float) -> Proof | None:
        """Return the search, unless κ is too large for any."""
        if self.kappa > LARGEST_KAPPA:
            return None
        return _shared(proposal, Conditions(self.kappa, None, graph, loss, self.model))


class Proof:
    """Simulated robots share one, and each still waits as long as it would for its own."""

    def __init__(self, proposal: Proposal, conditions: Conditions) -> None:
        from shsvl_ros.analysis.riccati import best_rate  # not before a robot's first packet

        gaps = (1 - proposal.rho) / _WORST, 1 - proposal.rho
        self._search: Search = best_rate(proposal.parameters, conditions, _TOLERANCE, gaps=gaps)
        self._product = (conditions.states**3 + _OVERHEAD) / _SLICE
        self._rounds = 0.0
        self._rho: float | None = None

    def after(self, rounds: float) -> float | None:
        """Return the rate proved by so many rounds' work: 1 if none can be, None if too few."""
        try:
            while self._rho is None and self._rounds < rounds:
                self._rounds += next(self._search) * self._product
        except StopIteration as end:
            self._rho = end.value.rho if end.value else 1.0
        return self._rho if self._rounds < rounds else None


_shared = lru_cache(maxsize=8)(Proof)
