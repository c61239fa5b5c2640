"""The shipped table of certified parameters. `python -m shsvl_ros.analysis.tabulate` makes it.

Parameters are read from text, never computed, so they are the same on every computer.
"""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from shsvl_ros.analysis.conditions import Conditions
from shsvl_ros.core.shsvl.update import Parameters

ANY_GRAPH = Path(__file__).with_name("any_graph.csv")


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


@cache
def any_graph_rows() -> tuple[AnyGraphRow, ...]:
    """Return the rows in rising order of κ, then loss, then σ."""
    lines = ANY_GRAPH.read_text(encoding="ascii").splitlines()[1:]
    return tuple(AnyGraphRow(*map(float, line.split(","))) for line in lines)
