"""Parameters at launch: looked up, with no solver, and the same on every robot's computer."""

from shsvl_ros.analysis.certified_gains import AnyGraphRow, any_graph_rows, named_graph_rows
from shsvl_ros.analysis.conditions import Conditions
from shsvl_ros.analysis.dropouts import sigma_with_room
from shsvl_ros.core.graph import Graph
from shsvl_ros.core.tuning import Tuning
from shsvl_ros.core.update import Parameters
from shsvl_ros.errors import InputError

_TIE = 1e-9
_WELL_PICKED = 0.57
_QUICK_STATES = 100
_QUICK_TOLERANCE = 0.02


def choose(graph: Graph, kappa: float, loss: float, model: str = "edgewise") -> tuple[Tuning, ...]:
    """Return a ladder of certified parameters, fastest first.

    The first rung covers `graph`, and any one robot dropping out, as far as the table reaches. The
    later ones hold on any graph of rising σ, for a swarm that is more badly damaged.

    >>> from shsvl_ros.core.topologies import cycle
    >>> [rung.sigma for rung in choose(cycle(30), kappa=10, loss=0.3)]
    [0.995, 0.998, 0.999, 0.9997]
    """
    rows = _any_graph_ladder(Conditions(kappa, graph=graph, loss=loss))
    if graph.sigma > rows[-1].sigma + _TIE:
        raise InputError(
            f"the graph has σ = {graph.sigma:.6g}, and automatic parameters stop at "
            f"{rows[-1].sigma:g}; add links (`topology: lattice` keeps σ low), leave graph.weight "
            "out, or give algorithm.parameters"
        )
    needed = min(sigma_with_room(graph), rows[-1].sigma)
    ladder = [_rung(row) for row in rows if needed <= row.sigma + _TIE]
    own = None if loss and model == "synchronous" else _own_rung(graph, kappa, loss)
    return (own, *ladder) if own else tuple(ladder)


def choose_for_any(kappa: float, loss: float) -> tuple[Tuning, ...]:
    """Return a ladder for robots that pick their own links. It depends on no list of robots."""
    rows = _any_graph_ladder(Conditions(kappa, sigma=_WELL_PICKED, loss=loss))
    return tuple(_rung(row) for row in rows if row.sigma >= _WELL_PICKED)


def vouch(
    parameters: Parameters, graph: Graph, kappa: float, loss: float, model: str = "edgewise"
) -> Tuning:
    """Return what can quickly be proved of a user's own parameters; `rho` is None if nothing."""
    from shsvl_ros.analysis.rates import certify  # other robots load none of the solver

    try:
        conditions = Conditions.nearest(graph, kappa, loss, model, _QUICK_STATES)
    except InputError:  # a large graph whose weights leave σ at 1 or more
        return Tuning(parameters, None, kappa, loss)
    found = certify(parameters, conditions, tolerance=_QUICK_TOLERANCE)
    rho = found.rho if found else None
    return Tuning(parameters, rho, kappa, loss, conditions.model, conditions.sigma)


def vouch_for_any(parameters: Parameters, kappa: float, loss: float) -> Tuning:
    """Return the same for robots that pick their links: a rate on all graphs up to some σ."""
    from shsvl_ros.analysis.rates import certify

    for sigma in (0.95, 0.9, 0.8, 0.7, _WELL_PICKED):
        if found := certify(
            parameters, Conditions(kappa, sigma, loss=loss), tolerance=_QUICK_TOLERANCE
        ):
            return Tuning(parameters, found.rho, kappa, loss, "synchronous", sigma)
    return Tuning(parameters, None, kappa, loss)


def _rung(row: AnyGraphRow) -> Tuning:
    return Tuning(row.parameters, row.rho, row.kappa, row.loss, "synchronous", row.sigma)


def _any_graph_ladder(swarm: Conditions) -> list[AnyGraphRow]:
    """Return the rows of the least κ and loss that are enough."""
    rows, kappa, loss = any_graph_rows(), swarm.kappa, swarm.loss
    if kappa > rows[-1].kappa + _TIE:
        raise InputError(
            f"κ = {kappa:.6g}, and automatic parameters stop at {rows[-1].kappa:g}; bring the "
            "weights closer together, regularise the costs more, or give algorithm.parameters "
            "from `shsvl tune --kappa K --sigma S --loss P`"
        )
    if loss > rows[-1].loss:
        raise InputError(
            f"automatic parameters stop at a loss of {rows[-1].loss:g}, not {loss:g}; lower "
            "algorithm.design_loss, or give algorithm.parameters from "
            "`shsvl tune --kappa K --sigma S --loss P`"
        )
    first = next(row for row in rows if kappa <= row.kappa + _TIE and loss <= row.loss)
    return [row for row in rows if (row.kappa, row.loss) == (first.kappa, first.loss)]


def _own_rung(graph: Graph, kappa: float, loss: float) -> Tuning | None:
    """Return parameters made for this very graph, if the table has them."""
    for row in named_graph_rows():
        fits = (row.size, row.loss) == (graph.size, loss) and kappa <= row.kappa + _TIE
        if fits and row.graph == graph:
            return Tuning(row.parameters, row.rho, row.kappa, row.loss, "edgewise", absent=1)
    return None
