"""Gains at launch: the rows of the gain table, and the gains that robots will then choose."""

import math
from dataclasses import replace

from shsvl_ros.analysis.certified_gains import ROUNDING, AnyGraphRow, rows_covering
from shsvl_ros.analysis.conditions import Conditions
from shsvl_ros.analysis.proofs import Prover
from shsvl_ros.core.gains.constants import MAX_DERATING
from shsvl_ros.core.gains.spectrum import spectrum_range
from shsvl_ros.core.gains.tuning import Tuning
from shsvl_ros.core.graph.digraph import Graph
from shsvl_ros.core.shsvl.update import Parameters
from shsvl_ros.errors import InputError

_TYPICAL_SIGMA = 0.57
"""The σ that is assumed at launch when robots pick their own links, and the graph is unknown."""
_QUICK_STATES = 100
"""The largest Lyapunov matrix, in rows, for a proof at launch. It keeps the launch quick: a larger
graph is analysed by its σ alone."""
_QUICK_TOLERANCE = 0.02
"""The relative tolerance in 1 - ρ of a proof at launch. It is coarse, to save time."""
_TRIAL_SIGMAS = (0.95, 0.9, 0.8, 0.7, _TYPICAL_SIGMA)
"""The bounds on σ for which a user's gains are tried. The largest is first, as it covers most."""


def choose(graph: Graph, kappa: float, loss: float, model: str = "edgewise") -> tuple[Tuning, ...]:
    """Return the gains that robots settle on for `graph`, then the gain table for worse graphs."""
    own = adaptive_tuning(graph, prover_for(kappa, loss, model), loss)
    tunings = table_rows(graph.sigma, kappa, loss)
    return (own, *tunings) if own else tunings


def prover_for(kappa: float, loss: float | None, model: str) -> Prover:
    """Return the prover for a network's loss model.

    Synchronous loss is analysed as `blackout`, since a real robot never loses its own output y.
    """
    return Prover(kappa, loss, "blackout" if model == "synchronous" else "edgewise")


def adapts(graph: Graph, prover: Prover | None) -> bool:
    """Return whether a team on `graph` starts with gains of its own, and not with the table's."""
    if not (prover and prover.takes(graph)):
        return False
    large = prover.is_large(graph.size, graph.links)
    return not large or prover.propose(graph, spectrum_range(graph)[0], 0.0, 0) is not None


def adaptive_tuning(graph: Graph, prover: Prover | None, loss: float) -> Tuning | None:
    """Return the gains that a team on `graph` tunes for itself, or None if it uses the table."""
    if not (prover and prover.takes(graph)):
        return None
    spectrum, _ = spectrum_range(graph)
    for derating in range(prover.derating, MAX_DERATING + 1):
        if (proposal := prover.propose(graph, spectrum, loss, derating)) is None:
            return None
        gains, proof = proposal.parameters, prover.start(proposal, graph, loss)
        rho = proof.after(math.inf) if proof else None
        if rho != 1:
            break
    return Tuning(gains, None if rho == 1 else rho, prover.kappa, loss, prover.model)


def table_rows(sigma: float | None, kappa: float, loss: float) -> tuple[Tuning, ...]:
    """Return the gain table's rows that cover `sigma`, in rising order of σ.

    `sigma` is None if robots pick their own links, and a typical σ is then assumed. If `kappa` is
    beyond the table, the rows have no proved rate.

    >>> [row.sigma for row in table_rows(0.993, kappa=10, loss=0.3)]
    [0.995, 0.998, 0.999, 0.9997]
    """
    rows, sigma = rows_covering(kappa, loss), _TYPICAL_SIGMA if sigma is None else sigma
    if sigma > rows[-1].sigma + ROUNDING:
        raise InputError(
            f"the graph has σ = {sigma:.6g}, and automatic parameters stop at "
            f"{rows[-1].sigma:g}; add links (`topology: lattice` keeps σ low), leave graph.weight "
            "out, or give algorithm.parameters"
        )
    tunings = (_tuning_of(row) for row in rows if sigma <= row.sigma + ROUNDING)
    return tuple(r if kappa <= r.kappa + ROUNDING else replace(r, rho=None) for r in tunings)


def certify_given(
    parameters: Parameters, graph: Graph, kappa: float, loss: float, model: str = "edgewise"
) -> Tuning:
    """Return a user's own gains with a quickly proved rate; `rho` is None if there is no proof."""
    from shsvl_ros.analysis.rates import certify  # Only a user's own gains need the solver.

    try:
        conditions = Conditions.nearest(graph, kappa, loss, model, _QUICK_STATES)
    except InputError:  # κ is infinite, or the graph is large and its weights give σ ≥ 1.
        return Tuning(parameters, None, kappa, loss)
    found = certify(parameters, conditions, tolerance=_QUICK_TOLERANCE)
    rho = found.rho if found else None
    return Tuning(parameters, rho, kappa, loss, conditions.model, conditions.sigma)


def certify_given_for_any_graph(parameters: Parameters, kappa: float, loss: float) -> Tuning:
    """Return a user's own gains with a rate that holds on all graphs up to some σ.

    This is for robots that pick their own links. `rho` is None if there is no proof.
    """
    from shsvl_ros.analysis.rates import certify

    for sigma in _TRIAL_SIGMAS if kappa < math.inf else ():
        if found := certify(
            parameters, Conditions(kappa, sigma, loss=loss), tolerance=_QUICK_TOLERANCE
        ):
            return Tuning(parameters, found.rho, kappa, loss, "synchronous", sigma)
    return Tuning(parameters, None, kappa, loss)


def _tuning_of(row: AnyGraphRow) -> Tuning:
    return Tuning(row.parameters, row.rho, row.kappa, row.loss, "synchronous", row.sigma)
