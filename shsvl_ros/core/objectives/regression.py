"""Fitting one linear model to data that the robots keep to themselves."""

from itertools import combinations_with_replacement

import numpy as np
from numpy.typing import ArrayLike

from shsvl_ros.core.arrays import Array
from shsvl_ros.core.objectives.base import Objective
from shsvl_ros.errors import InputError


def polynomial_features(points: ArrayLike, degree: int) -> Array:
    """Return every monomial of each row up to `degree`, in the paper's order: 1, a, b, a², ab, ...

    >>> polynomial_features([[2, 3]], 2).tolist()
    [[1.0, 2.0, 3.0, 4.0, 6.0, 9.0]]
    """
    rows = np.array(points, dtype=float)
    monomials = (
        rows[:, list(factors)].prod(axis=1)
        for order in range(degree + 1)
        for factors in combinations_with_replacement(range(rows.shape[1]), order)
    )
    return np.column_stack(list(monomials))


class LeastSquares(Objective):
    """f(x) = |features x - targets|² / 2 + ridge |x|²."""

    def __init__(self, features: ArrayLike, targets: ArrayLike, ridge: float = 0.0) -> None:
        self.features, self.targets = _samples(features, targets)
        self.ridge = float(ridge)
        self.dimension = self.features.shape[1]
        self._curvature = self.features.T @ self.features + 2 * ridge * np.eye(self.dimension)
        self._pull = self.features.T @ self.targets
        least, self.lipschitz = np.linalg.eigvalsh(self._curvature)[[0, -1]].tolist()
        # An eigenvalue this small is rounding, which differs from one computer to the next.
        self.mu = least if least - 2 * ridge > 1e-12 * self.lipschitz else 2 * self.ridge
        if not self.mu > 0:
            raise InputError(
                f"{len(self.targets)} rows do not determine {self.dimension} coefficients; "
                "add regularization or more varied rows"
            )

    def value(self, x: Array) -> float:
        """Return f(x)."""
        residuals = self.features @ x - self.targets
        return float(residuals @ residuals / 2 + self.ridge * (x @ x))

    def gradient(self, x: Array) -> Array:
        """Return the gradient at x."""
        return self._curvature @ x - self._pull

    def hessian(self, x: Array) -> Array:
        """Return the Hessian, which is the same everywhere."""
        return self._curvature


class Logistic(Objective):
    """f(x) = Σ_j log(1 + exp(-label_j features_j · x)) + ridge |x|², with labels ±1 or 0 and 1.

    The paper's classifier has ridge = 1 / n on each of n robots.
    """

    def __init__(self, features: ArrayLike, labels: ArrayLike, ridge: float) -> None:
        rows, classes = _samples(features, labels)
        if not (np.isin(classes, (0, 1)).all() or np.isin(classes, (-1, 1)).all()):
            raise InputError("labels must be -1 and 1, or 0 and 1")
        if not ridge > 0:
            raise InputError("logistic regression needs regularization above 0")
        self._signed = np.where(classes[:, None] > 0, rows, -rows)
        self.dimension = rows.shape[1]
        self.mu = 2 * float(ridge)
        self.lipschitz = self.mu + float(np.linalg.eigvalsh(rows.T @ rows)[-1]) / 4

    def value(self, x: Array) -> float:
        """Return f(x)."""
        return float(np.logaddexp(0, -self._signed @ x).sum() + self.mu / 2 * (x @ x))

    def gradient(self, x: Array) -> Array:
        """Return the gradient at x."""
        return self.mu * x - self._doubt(x) @ self._signed

    def hessian(self, x: Array) -> Array:
        """Return the Hessian at x."""
        doubt = self._doubt(x)
        spread = (self._signed.T * (doubt * (1 - doubt))) @ self._signed
        return spread + self.mu * np.eye(self.dimension)

    def _doubt(self, x: Array) -> Array:
        """Return the probability that x gives to each row's wrong label; tanh cannot overflow."""
        return 0.5 - 0.5 * np.tanh(0.5 * (self._signed @ x))


def _samples(features: ArrayLike, answers: ArrayLike) -> tuple[Array, Array]:
    rows, column = np.array(features, dtype=float), np.array(answers, dtype=float)
    if rows.ndim != 2 or not rows.shape[1] or column.shape != rows.shape[:1]:
        raise InputError(
            "features need a row for each target or label, "
            f"but their shapes are {rows.shape} and {column.shape}"
        )
    if not ((np.abs(rows) < 1e100).all() and (np.abs(column) < 1e100).all()):
        raise InputError("the data must be finite and below 1e100; scale it to about 1")
    return rows, column
