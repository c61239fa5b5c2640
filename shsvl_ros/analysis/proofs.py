"""Proves a rate on the live graph, with the work spread over rounds so that none is delayed."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING
from weakref import WeakValueDictionary

from shsvl_ros.analysis.conditions import Conditions
from shsvl_ros.core.gains.formula import Proposal
from shsvl_ros.core.graph.digraph import Graph

if TYPE_CHECKING:
    from shsvl_ros.analysis.riccati import Search

MOST_STATES = 210
"""The limit on 2 × robots + links for a live proof. Beyond it, a single matrix operation, which
cannot be spread over rounds, takes too long."""
PROVABLE_KAPPA = 1e4
"""The largest κ for which a robot attempts a proof. Beyond it, the gains are used unproved."""
_WORK_PER_ROUND, _PRODUCT_OVERHEAD = 2e7, 3e5
"""Scalar multiplications. The first is a round's budget, which takes about 2 ms. The second is the
fixed cost of one matrix product, in addition to its n³."""
_SMALL_STATES, _FINE_TOLERANCE, _ROUGH_TOLERANCE = 100, 0.1, 0.5
"""A proof with at most this many states uses the fine relative tolerance in 1 - ρ. A larger one
uses the rough tolerance, because each step of its bisection costs more."""
_MAX_SLOWDOWN = 10
"""A proof fails if 1 - ρ is this many times smaller than predicted, because such gains are close to
diverging."""


@dataclass(frozen=True)
class Prover:
    """Starts proofs for a swarm's κ and loss model. It implements `core.gains.tuning.Prover`."""

    kappa: float
    loss: float | None
    model: str = "edgewise"

    @property
    def derating(self) -> int:
        """The least derating worth trying. The formula is fitted to edgewise loss, the mildest."""
        return 0 if self.model == "edgewise" else 2

    def takes(self, graph: Graph) -> bool:
        """Return whether a proof on `graph` is affordable."""
        return graph.size > 1 and 2 * graph.size + sum(map(len, graph.hears)) <= MOST_STATES

    def start(self, proposal: Proposal, graph: Graph, loss: float) -> Proof | None:
        """Return the proof of `proposal` on `graph`, or None if κ is too large to attempt one."""
        if self.kappa > PROVABLE_KAPPA:
            return None
        question = proposal, Conditions(self.kappa, graph=graph, loss=loss, model=self.model)
        return _SHARED.get(question) or _SHARED.setdefault(question, Proof(*question))


class Proof:
    """A search for a certificate, which advances by a fixed amount of work in each round.

    Simulated robots in one process share a proof. Each still waits for as many rounds as it would
    need for its own.
    """

    def __init__(self, proposal: Proposal, conditions: Conditions) -> None:
        from shsvl_ros.analysis.riccati import best_rate  # Imported late, for a quicker start.

        gaps = (1 - proposal.rho) / _MAX_SLOWDOWN, 1 - proposal.rho
        tolerance = _FINE_TOLERANCE if conditions.states <= _SMALL_STATES else _ROUGH_TOLERANCE
        self._search: Search = best_rate(proposal.parameters, conditions, tolerance, gaps=gaps)
        self._rounds_per_product = (conditions.states**3 + _PRODUCT_OVERHEAD) / _WORK_PER_ROUND
        self._rounds = conditions.states / 4  # Wait first, in case the graph changes again.
        self._rho: float | None = None

    def after(self, rounds: float) -> float | None:
        """Return the rate that `rounds` of work prove: 1 if there is none, None if unfinished."""
        try:
            while self._rho is None and self._rounds < rounds:
                self._rounds += next(self._search) * self._rounds_per_product
        except StopIteration as end:
            self._rho = end.value.rho if end.value else 1.0
        return self._rho if self._rounds < rounds else None


_SHARED: WeakValueDictionary[tuple[Proposal, Conditions], Proof] = WeakValueDictionary()
