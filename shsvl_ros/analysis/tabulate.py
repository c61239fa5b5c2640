"""Regenerates the shipped gain table: `python -m shsvl_ros.analysis.tabulate`."""

import sys
from collections.abc import Iterable, Iterator
from dataclasses import astuple
from itertools import product
from pathlib import Path

import numpy as np

from shsvl_ros.analysis.barrier import sweep
from shsvl_ros.analysis.certificate import Certificate
from shsvl_ros.analysis.certified_gains import ANY_GRAPH, AnyGraphRow

_TOLERANCE = 0.03
"""The relative tolerance in 1 - ρ of each row."""
_GAP_KEPT = 0.99
"""The share of 1 - ρ that a row must keep when its numbers are rounded to fewer digits."""
_KAPPAS = (1, 2, 4, 6, 10, 20, 30, 50, 100, 300, 1000)
_LOSSES = (0, 0.1, 0.2, 0.3, 0.5, 0.7, 0.8, 0.9)
_SIGMAS = (0.1, 0.3, 0.45, 0.57, 0.63, 0.7, 0.76, 0.82, 0.87, 0.91, 0.94, 0.96, 0.98)
_SIGMAS_NEAR_ONE = (0.99, 0.995, 0.998, 0.999, 0.9997)
"""The table has a row for each combination of the κ, loss and σ above. The σ are closer together
near 1, where the rate depends on 1 - σ."""


def any_graph_row(found: Certificate) -> AnyGraphRow:
    """Return a certificate's row, with no more digits than its proof needs."""
    scope = found.conditions.kappa, found.conditions.loss, found.conditions.sigma or 0.0
    upper = found.lyapunov[np.triu_indices(3)]
    numbers = (found.rho, *astuple(found.parameters), *found.multipliers, *upper)
    rows = (AnyGraphRow(*scope, *(float(f"{n:.{d}g}") for n in numbers)) for d in range(4, 18))
    return next(row for row in rows if 1 - row.rho > _GAP_KEPT * (1 - found.rho) and row.check())


def _any_graph_rows() -> Iterator[AnyGraphRow]:
    for kappa, loss in product(_KAPPAS, _LOSSES):
        found = sweep(kappa, loss, _SIGMAS + _SIGMAS_NEAR_ONE, _TOLERANCE, covers_lower_loss=True)
        yield from map(any_graph_row, found)


def _write(path: Path, header: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    lines = [",".join(header)]
    for row in rows:
        lines.append(",".join(map(str, row)))
        print(lines[-1], file=sys.stderr)
    path.write_text("\n".join(lines) + "\n", encoding="ascii")


if __name__ == "__main__":
    _write(ANY_GRAPH, AnyGraphRow._fields, _any_graph_rows())
