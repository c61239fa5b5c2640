"""Make the shipped tables again: `python -m shsvl_ros.analysis.tabulate [any|named]`."""

import sys
from collections.abc import Iterable, Iterator
from dataclasses import astuple
from itertools import product
from pathlib import Path

import numpy as np

from shsvl_ros.analysis.barrier import Barrier
from shsvl_ros.analysis.conditions import Conditions
from shsvl_ros.analysis.table import ANY_GRAPH, AnyGraphRow

_KAPPAS = (1, 2, 4, 6, 10, 20, 30, 50, 100, 300, 1000)
_LOSSES = (0, 0.1, 0.2, 0.3, 0.5, 0.7, 0.8, 0.9)
_SIGMAS = (0.1, 0.3, 0.45, 0.57, 0.63, 0.7, 0.76, 0.82, 0.87, 0.91, 0.94, 0.96, 0.98)
_SIGMAS_NEAR_ONE = (0.99, 0.995, 0.998, 0.999, 0.9997)


def any_graph_row(kappa: float, loss: float, sigma: float) -> AnyGraphRow | None:
    """Tune one row, and keep no more digits than its proof needs."""
    found = Barrier(Conditions(kappa, sigma, loss=loss), lighter=True).tune(0.03)
    if found:
        upper = found.lyapunov[np.triu_indices(3)]
        numbers = (found.rho, *astuple(found.parameters), *found.multipliers, *upper)
        for digits in range(4, 18):
            row = AnyGraphRow(kappa, loss, sigma, *(float(f"{n:.{digits}g}") for n in numbers))
            if row.check():
                return row
    return None


def _any_graph_rows() -> Iterator[AnyGraphRow]:
    for kappa, loss, sigma in product(_KAPPAS, _LOSSES, _SIGMAS + _SIGMAS_NEAR_ONE):
        if row := any_graph_row(kappa, loss, sigma):
            yield row


def _write(path: Path, header: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    lines = [",".join(header)]
    for row in rows:
        lines.append(",".join(map(str, row)))
        print(lines[-1], file=sys.stderr)
    path.write_text("\n".join(lines) + "\n", encoding="ascii")
