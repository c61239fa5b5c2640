"""Proofs on the live graph, in slices so small that no round waits for one."""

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
"""Twice the robots, and the links. Beyond it, the steps that cannot be sliced are too long."""
PROVABLE_KAPPA = 1e4
_SLICE, _OVERHEAD = 2e7, 3e5
"""Multiplications in a round, which take about 2 ms; and what a product costs besides its own."""
_SMALL, _FINE, _ROUGH = 100, 0.1, 0.5
"""States, and the tolerance in 1 - ρ up to so many and beyond."""
_WORST = 10
"""Gains that are so many times slower than they should be are close to diverging."""


@dataclass(frozen=True)
class Prover:
    """See `core.tuning.Prover`."""

    kappa: float
    loss: float | None
    model: str = "edgewise"

    @property
    def derating(self) -> int:
        """The least that is worth trying. Gains are fitted to edgewise loss, which is milder."""
        return 0 if self.model == "edgewise" else 2

    def takes(self, graph: Graph) -> bool:
        """Return whether a proof on `graph` is affordable."""
        return graph.size > 1 and 2 * graph.size + sum(map(len, graph.hears)) <= MOST_STATES

    def start(self, proposal: Proposal, graph: Graph, loss: float) -> Proof | None:
        """Return the search, unless κ is too large for any."""
        if self.kappa > PROVABLE_KAPPA:
            return None
        question = proposal, Conditions(self.kappa, graph=graph, loss=loss, model=self.model)
        return _SHARED.get(question) or _SHARED.setdefault(question, Proof(*question))


class Proof:
    """Simulated robots share one, and each still waits as long as it would for its own."""

    def __init__(self, proposal: Proposal, conditions: Conditions) -> None:
        from shsvl_ros.analysis.riccati import best_rate  # not before a robot's first packet

        gaps = (1 - proposal.rho) / _WORST, 1 - proposal.rho
        tolerance = _FINE if conditions.states <= _SMALL else _ROUGH
        self._search: Search = best_rate(proposal.parameters, conditions, tolerance, gaps=gaps)
        self._product = (conditions.states**3 + _OVERHEAD) / _SLICE
        self._rounds = conditions.states / 4  # to see first whether the graph lasts
        self._rho: float | None = None

    def after(self, rounds: float) -> float | None:
        """Return the rate proved by so many rounds' work: 1 if none can be, None if too few."""
        try:
            while self._rho is None and self._rounds < rounds:
                self._rounds += next(self._search) * self._product
        except StopIteration as end:
            self._rho = end.value.rho if end.value else 1.0
        return self._rho if self._rounds < rounds else None


_SHARED: WeakValueDictionary[tuple[Proposal, Conditions], Proof] = WeakValueDictionary()
