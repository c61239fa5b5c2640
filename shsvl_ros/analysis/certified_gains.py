"""The shipped table of certified parameters. `python -m shsvl_ros.analysis.tabulate` makes it.

Parameters are read from text, never computed, so they are the same on every computer.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import numpy as np

from shsvl_ros.analysis.conditions import Conditions
from shsvl_ros.core.shsvl.update import Parameters
from shsvl_ros.errors import InputError

ANY_GRAPH = Path(__file__).with_name("any_graph.csv")
ROUNDING = 1e-9
"""A σ or κ that exceeds a row's by no more than this rounding error is still covered by the row."""


class AnyGraphRow(NamedTuple):
    """Gains, and their proved rate under synchronous loss for every κ, loss and σ up to these.

    The proof is the two multipliers and the Lyapunov matrix's upper triangle, `p11` to `p33`.
    """

    kappa: float
    loss: float
    sigma: float
    rho: float
    alpha: float
    delta: float
    zeta: float
    eta: float
    gradient_multiplier: float
    graph_multiplier: float
    p11: float
    p12: float
    p13: float
    p22: float
    p23: float
    p33: float

    @property
    def parameters(self) -> Parameters:
        """The four gains."""
        return Parameters(self.alpha, self.delta, self.zeta, self.eta)

    def check(self) -> bool:
        """Check the proof at no loss and at `loss`, which settles every loss between."""
        from shsvl_ros.analysis.certificate import Certificate  # Robots need not load this.

        lyapunov = np.take(self[-6:], [[0, 1, 2], [1, 3, 4], [2, 4, 5]])
        proof = self.rho, lyapunov, (self.gradient_multiplier, self.graph_multiplier)
        ends = (Conditions(self.kappa, self.sigma, loss=loss) for loss in (0.0, self.loss))
        return all(Certificate(self.parameters, end, *proof).check() for end in ends)


def any_graph_rows() -> Iterator[AnyGraphRow]:
    """Yield the rows in rising order of κ, then loss, then σ. A robot keeps only a few of them."""
    with ANY_GRAPH.open(encoding="ascii") as lines:
        next(lines)  # The header.
        yield from (AnyGraphRow(*map(float, line.split(","))) for line in lines)


@lru_cache
def rows_covering(kappa: float, loss: float) -> tuple[AnyGraphRow, ...]:
    """Return the rows with the least κ and loss that cover these. κ is capped at the table's."""
    rows: tuple[AnyGraphRow, ...] = ()
    for (their_kappa, their_loss), group in groupby(any_graph_rows(), lambda r: (r.kappa, r.loss)):
        if loss <= their_loss and not (rows and rows[0].kappa == their_kappa):
            rows = tuple(group)
            if kappa <= their_kappa + ROUNDING:
                break
    if not rows:
        raise InputError(
            f"automatic parameters stop at a loss of {their_loss:g}, not {loss:g}; lower "
            "algorithm.design_loss, or give algorithm.parameters from "
            "`shsvl tune --kappa K --sigma S --loss P`"
        )
    return rows
