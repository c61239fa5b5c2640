"""A preconditioner x = basis z, which makes a whole regression's Hessian a multiple of I.

Real data has columns in any units, which are also correlated, and so it has a κ of millions. The
optimum is the same in any basis, and in this one κ measures only how much the robots' rows differ.
"""

from collections.abc import Sequence

import numpy as np

from shsvl_ros.common.arrays import Array
from shsvl_ros.core.objectives import Objective, central_optimum
from shsvl_ros.core.objectives.regression import Fitted, triangle
from shsvl_ros.core.reformulations.base import Reformulation
from shsvl_ros.errors import InputError

_INDEPENDENT = 1e-11
"""The least share of a column that the earlier ones must leave unexplained, beyond rounding."""


class Preconditioner(Reformulation):
    """The basis for all the robots' `costs`. Of each, it needs only the `factor`.

    Two computers' bases differ by rounding, which moves the optimum as rounding the data would.
    """

    def __init__(self, costs: Sequence[Fitted]) -> None:
        upper = triangle(np.vstack([cost.root(cost.loss_curvature[1]) for cost in costs]))
        sizes = np.linalg.norm(upper, axis=0)
        for place in np.flatnonzero(upper.diagonal() <= _INDEPENDENT * sizes):
            raise InputError(
                f"the rows do not determine {len(sizes)} coefficients: the column of x{place} "
                "follows from those before it; leave it out, or add regularization or more rows"
            )
        self.basis = np.linalg.inv(upper / sizes) / sizes[:, None] * upper[0, 0]
        self.signature = ("scaled", *(cost.checksum for cost in costs))

    def recast(self, objective: Objective, weight: float) -> tuple[Objective, float]:
        """Return the same cost in the basis."""
        assert isinstance(objective, Fitted)
        return objective.rescaled(self.basis), weight

    def answer(self, z: Array) -> Array:
        """Return the coefficients in the data's units."""
        return self.basis @ z

    def gradient_of_z(self, gradient: Array) -> Array:
        """Return the gradient in the basis."""
        return gradient @ self.basis

    def optimum(self, objectives: Sequence[Objective], weights: Sequence[float]) -> Array | None:
        """Return the answer as one computer would find it, unless these rows leave it open."""
        costs = [self.recast(objective, 1.0)[0] for objective in objectives]
        if not any(cost.mu for cost in costs):
            curvatures = np.linalg.eigvalsh(sum(cost.hessian(cost.guess()) for cost in costs))
            if not curvatures[0] > 1e-12 * curvatures[-1]:
                return None
        return self.answer(central_optimum(costs, weights))
