"""Make the shipped tables again: `python -m shsvl_ros.analysis.tabulate`."""

import math
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import astuple, replace
from itertools import product
from pathlib import Path

import numpy as np

from shsvl_ros.analysis.barrier import sweep
from shsvl_ros.analysis.certificate import Certificate
from shsvl_ros.analysis.certified_gains import ANY_GRAPH, NAMED_GRAPHS, AnyGraphRow, NamedGraphRow
from shsvl_ros.analysis.conditions import Conditions
from shsvl_ros.analysis.dropouts import dropouts
from shsvl_ros.analysis.rates import certify, climb, rounded, tune
from shsvl_ros.analysis.riccati import prove
from shsvl_ros.core.topologies import TOPOLOGIES
from shsvl_ros.core.update import Parameters

_TOLERANCE = 0.03
_KAPPAS = (1, 2, 4, 6, 10, 20, 30, 50, 100, 300, 1000)
_LOSSES = (0, 0.1, 0.2, 0.3, 0.5, 0.7, 0.8, 0.9)
_SIGMAS = (0.1, 0.3, 0.45, 0.57, 0.63, 0.7, 0.76, 0.82, 0.87, 0.91, 0.94, 0.96, 0.98)
_SIGMAS_NEAR_ONE = (0.99, 0.995, 0.998, 0.999, 0.9997)

_NAMED: tuple[tuple[Sequence[str], Sequence[int], Sequence[float], Sequence[float]], ...] = (
    # topologies, sizes, κ, losses
    (["lattice"], [7], [2, 4, 10, 30], [0.1, 0.2, 0.3, 0.5, 0.7]),
    (["ring"], [7], [4], [0, 0.1, 0.5, 0.7]),
    (["lattice"], [*range(2, 21), 25, 30, 50], [2, 4], [0.3]),
    (["lattice"], range(2, 21), [10], [0.3]),
    (["ring", "cycle", "line", "star", "grid"], range(2, 10), [4, 10], [0.3]),
    (["complete"], range(2, 8), [4, 10], [0.3]),
    (["ring", "grid", "line", "star"], range(10, 17), [4], [0.3]),
)
_MOST_STATES_TUNED = 60
"""A larger graph borrows the gains of the size before it."""
_BARELY = 0.9995
_BACK_OFF = (0.75, 0.68, 0.6, 0.5, 0.4, 0.3)


def any_graph_row(found: Certificate) -> AnyGraphRow:
    """Return a certificate's row, with no more digits than its proof needs."""
    scope = found.conditions.kappa, found.conditions.loss, found.conditions.sigma or 0.0
    upper = found.lyapunov[np.triu_indices(3)]
    numbers = (found.rho, *astuple(found.parameters), *found.multipliers, *upper)
    rows = (AnyGraphRow(*scope, *(float(f"{n:.{d}g}") for n in numbers)) for d in range(4, 18))
    return next(row for row in rows if 1 - row.rho > 0.99 * (1 - found.rho) and row.check())


def _any_graph_rows() -> Iterator[AnyGraphRow]:
    for kappa, loss in product(_KAPPAS, _LOSSES):
        found = sweep(kappa, loss, _SIGMAS + _SIGMAS_NEAR_ONE, _TOLERANCE, lighter=True)
        yield from map(any_graph_row, found)


def named_graph_row(
    topology: str, size: int, swarm: Conditions, peak: Parameters
) -> NamedGraphRow | None:
    """Back off from the fastest gains, which diverge on loss or lateness much beyond the design.

    Go on until there are certificates with a robot gone, with no loss, and with heavier loss.
    """
    assert swarm.graph is not None
    covered = [replace(swarm, graph=graph) for graph in (swarm.graph, *dropouts(swarm.graph))]
    heavier = min(2 * swarm.loss, 0.4 + 0.6 * swarm.loss)
    spare = [replace(swarm, loss=loss) for loss in (0, heavier)]
    for share in _BACK_OFF:
        scaled = np.multiply(astuple(peak), [share, 1, share, share])
        gains = rounded(Parameters(*scaled), 3)
        if all(prove(gains, each, _BARELY) for each in spare):
            found = [certify(gains, each, tolerance=_TOLERANCE) for each in covered]
            if all(found):
                rho = math.ceil(1e4 * max(each.rho for each in found if each)) / 1e4
                return NamedGraphRow(topology, size, swarm.kappa, swarm.loss, rho, *astuple(gains))
    return None


def _named_graph_rows() -> Iterator[NamedGraphRow]:
    done: set[Conditions] = set()
    for topologies, sizes, kappas, losses in _NAMED:
        for topology, kappa, loss in product(topologies, kappas, losses):
            peak = None
            for size in sizes:
                graph = TOPOLOGIES[topology](size, None)
                swarm = Conditions(kappa, graph=graph, loss=loss)
                if swarm in done:  # small graphs have several names
                    continue
                done.add(swarm)
                if peak is None:
                    found = tune(swarm)
                    peak = found.parameters if found else None
                elif swarm.states <= _MOST_STATES_TUNED:
                    peak = climb(swarm, [peak])
                if peak and (row := named_graph_row(topology, size, swarm, peak)):
                    yield row


def _write(path: Path, header: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    lines = [",".join(header)]
    for row in rows:
        lines.append(",".join(map(str, row)))
        print(lines[-1], file=sys.stderr)
    path.write_text("\n".join(lines) + "\n", encoding="ascii")


if __name__ == "__main__":
    _write(ANY_GRAPH, AnyGraphRow._fields, _any_graph_rows())
    _write(NAMED_GRAPHS, NamedGraphRow._fields, _named_graph_rows())
