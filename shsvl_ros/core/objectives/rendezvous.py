"""The rendezvous, weighted by a number or by a matrix."""

import numpy as np
from numpy.typing import ArrayLike

from shsvl_ros.common.arrays import Array
from shsvl_ros.core.objectives.base import Anchored
from shsvl_ros.errors import InputError


class Rendezvous(Anchored):
    """f(x) = weight / 2 * |x - anchor|²: the swarm meets at the weighted mean of its anchors."""

    def __init__(self, anchor: ArrayLike, weight: float = 1.0) -> None:
        self.anchor = np.array(anchor, dtype=float)
        self.weight = self.mu = self.lipschitz = float(weight)
        self.dimension = len(self.anchor)

    def value(self, x: Array) -> float:
        """Return f(x)."""
        return self.weight / 2 * float(np.sum((x - self.anchor) ** 2))

    def gradient(self, x: Array) -> Array:
        """Return the gradient at x."""
        return self.weight * (x - self.anchor)

    def hessian(self, x: Array) -> Array:
        """Return the Hessian, which is the same everywhere."""
        return self.weight * np.eye(self.dimension)


class MatrixRendezvous(Anchored):
    """f(x) = (x - anchor)ᵀ matrix (x - anchor) / 2: a robot that moves more easily along one axis.

    `matrix` is symmetric and positive definite, or is the diagonal of such a matrix.
    """

    def __init__(self, anchor: ArrayLike, matrix: ArrayLike) -> None:
        self.anchor = np.array(anchor, dtype=float)
        self.dimension = size = len(self.anchor)
        given = np.array(matrix, dtype=float)
        square = np.diag(given) if given.ndim == 1 else given
        if square.shape != (size, size):
            raise InputError(f"the matrix must be {size} by {size}, or a diagonal of {size}")
        if not np.allclose(square, square.T, rtol=1e-9, atol=1e-12 * np.abs(square).max()):
            raise InputError("the matrix must be symmetric")
        self.matrix = (square + square.T) / 2
        self.mu, self.lipschitz = np.linalg.eigvalsh(self.matrix)[[0, -1]].tolist()
        if not self.mu > 1e-12 * abs(self.lipschitz):
            raise InputError(
                f"the matrix must be positive definite, but has the eigenvalue {self.mu:.3g}; "
                "add to its diagonal"
            )

    def value(self, x: Array) -> float:
        """Return f(x)."""
        return float((x - self.anchor) @ self.gradient(x)) / 2

    def gradient(self, x: Array) -> Array:
        """Return the gradient at x."""
        return self.matrix @ (x - self.anchor)

    def hessian(self, x: Array) -> Array:
        """Return the matrix."""
        return self.matrix
