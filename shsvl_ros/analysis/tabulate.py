"""Make the shipped tables again: `python -m shsvl_ros.analysis.tabulate [any|named]`."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import astuple
from itertools import product
from pathlib import Path

import numpy as np

from shsvl_ros.analysis.barrier import Barrier
from shsvl_ros.analysis.certificate import Certificate
from shsvl_ros.analysis.conditions import Conditions
from shsvl_ros.analysis.table import ANY_GRAPH, AnyGraphRow

_TOLERANCE = 0.03
_KAPPAS = (1, 2, 4, 6, 10, 20, 30, 50, 100, 300, 1000)
_LOSSES = (0, 0.1, 0.2, 0.3, 0.5, 0.7, 0.8, 0.9)
_SIGMAS = (0.1, 0.3, 0.45, 0.57, 0.63, 0.7, 0.76, 0.82, 0.87, 0.91, 0.94, 0.96, 0.98)
_SIGMAS_NEAR_ONE = (0.99, 0.995, 0.998, 0.999, 0.9997)


def any_graph_ladder(kappa: float, loss: float, sigmas: Sequence[float]) -> list[AnyGraphRow]:
    """Tune a row for each σ. Each starts from the next larger, whose proof holds for it too."""
    rows, found = [], None
    for sigma in sorted(sigmas, reverse=True):
        barrier = Barrier(Conditions(kappa, sigma, loss=loss), lighter=True)
        found = barrier.improve(found, _TOLERANCE) if found else barrier.tune(_TOLERANCE)
        if found:
            rows.insert(0, _shortest(found))
    return rows


def _shortest(found: Certificate) -> AnyGraphRow:
    """Keep no more digits than the proof needs."""
    scope = found.conditions.kappa, found.conditions.loss, found.conditions.sigma or 0.0
    upper = found.lyapunov[np.triu_indices(3)]
    numbers = (found.rho, *astuple(found.parameters), *found.multipliers, *upper)
    rows = (AnyGraphRow(*scope, *(float(f"{n:.{d}g}") for n in numbers)) for d in range(4, 18))
    return next(row for row in rows if 1 - row.rho > 0.99 * (1 - found.rho) and row.check())


def _any_graph_rows() -> Iterator[AnyGraphRow]:
    for kappa, loss in product(_KAPPAS, _LOSSES):
        yield from any_graph_ladder(kappa, loss, _SIGMAS + _SIGMAS_NEAR_ONE)


def _write(path: Path, header: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    lines = [",".join(header)]
    for row in rows:
        lines.append(",".join(map(str, row)))
        print(lines[-1], file=sys.stderr)
    path.write_text("\n".join(lines) + "\n", encoding="ascii")
