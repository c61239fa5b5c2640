"""Fitting one linear model to data that the robots keep to themselves."""

import math
import zlib
from functools import cached_property
from itertools import combinations_with_replacement

import numpy as np
from numpy.typing import ArrayLike

from shsvl_ros.common.arrays import Array
from shsvl_ros.core.objectives.base import Objective
from shsvl_ros.errors import InputError

_BLOCK = 2**16
"""Numbers that are factored at a time, which bounds the memory for a large data file."""


def polynomial_features(points: ArrayLike, degree: int) -> Array:
    """Return every monomial of each row up to `degree`, in the paper's order: 1, a, b, a², ab, ...

    >>> polynomial_features([[2, 3]], 2).tolist()
    [[1.0, 2.0, 3.0, 4.0, 6.0, 9.0]]
    """
    rows = np.array(points, dtype=float)
    orders = (combinations_with_replacement(range(rows.shape[1]), k) for k in range(degree + 1))
    monomials = [list(factors) for order in orders for factors in order]
    features = np.empty((len(rows), len(monomials)), order="F")
    for k, factors in enumerate(monomials):
        features[:, k] = rows[:, factors].prod(axis=1)
    return features


class Fitted(Objective):
    """A cost of `features` times x, plus `ridge` |x|²."""

    features: Array
    ridge: float
    loss_curvature: tuple[float, float]
    """The least and the greatest second derivative of one row's loss."""

    @cached_property
    def factor(self) -> Array:
        """A square R with R'R = features' features. It tells nothing of any one row."""
        return triangle(self.features)

    @cached_property
    def checksum(self) -> int:
        """A CRC-32 of the features. Unlike `factor`, it is the same on every computer."""
        return zlib.crc32(np.ascontiguousarray(self.features.T + 0.0, "<f8").data)

    def root(self, curvature: float) -> Array:
        """Return a matrix A for which A'A is the Hessian, if each row has that `curvature`."""
        ridge = math.sqrt(2 * self.ridge) * np.eye(self.dimension)
        return np.vstack([math.sqrt(curvature) * self.factor, ridge])

    def rescaled(self, basis: Array) -> Objective:
        """Return the cost of z, where x = `basis` z."""
        return _Rescaled(self, basis)

    def curvature(self, basis: Array) -> tuple[float, float]:
        """Return the bounds on the curvature in `basis`. A lower one within rounding is 0."""
        flat, steep = (
            np.linalg.svd(self.root(b) @ basis, compute_uv=False) for b in self.loss_curvature
        )
        least, greatest = float(flat[-1]) ** 2, float(steep[0]) ** 2
        return least if least > 1e-20 * greatest else 0.0, greatest


class LeastSquares(Fitted):
    """f(x) = |features x - targets|² / 2 + ridge |x|².

    A `part` of a larger fit need not determine x by itself, and may then have `mu` = 0.
    """

    loss_curvature = 1.0, 1.0

    def __init__(
        self, features: ArrayLike, targets: ArrayLike, ridge: float = 0.0, *, part: bool = False
    ) -> None:
        self.features, self.targets = _samples(features, targets)
        self.ridge = float(ridge)
        self.dimension = self.features.shape[1]
        self._curvature = self.features.T @ self.features + 2 * ridge * np.eye(self.dimension)
        self._moment = self.features.T @ self.targets
        least, self.lipschitz = np.linalg.eigvalsh(self._curvature)[[0, -1]].tolist()
        # An eigenvalue this small is rounding, which differs from one computer to the next.
        self.mu = least if least - 2 * ridge > 1e-12 * self.lipschitz else 2 * self.ridge
        if not self.mu > 0:
            self.mu = self.curvature(np.eye(self.dimension))[0] if ridge == 0 else 0.0
        if not (self.mu > 0 or part):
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
        return self._curvature @ x - self._moment

    def hessian(self, x: Array) -> Array:
        """Return the Hessian, which is the same everywhere."""
        return self._curvature

    def rescaled(self, basis: Array) -> Objective:
        """Return the cost of z, less a constant. Scaling before squaring keeps the digits."""
        both, size = triangle(self.features, self.targets), self.dimension
        rows = np.vstack([both[:, :size] @ basis, math.sqrt(2 * self.ridge) * basis])
        return LeastSquares(rows, np.append(both[:, size], np.zeros(size)), part=True)


class Logistic(Fitted):
    """f(x) = Σ_j log(1 + exp(-label_j features_j · x)) + ridge |x|², with labels ±1 or 0 and 1.

    The paper's classifier has ridge = 1 / n on each of n robots.
    """

    loss_curvature = 0.0, 0.25

    def __init__(self, features: ArrayLike, labels: ArrayLike, ridge: float) -> None:
        rows, classes = _samples(features, labels)
        if not (np.isin(classes, (0, 1)).all() or np.isin(classes, (-1, 1)).all()):
            raise InputError("labels must be -1 and 1, or 0 and 1")
        if not ridge > 0:
            raise InputError("logistic regression needs regularization above 0")
        self.features, self._signs = rows, np.where(classes > 0, 1.0, -1.0)
        self.dimension, self.ridge = rows.shape[1], float(ridge)
        self.mu = 2 * self.ridge
        self.lipschitz = self.mu + float(np.linalg.eigvalsh(rows.T @ rows)[-1]) / 4

    def value(self, x: Array) -> float:
        """Return f(x)."""
        margins = self._signs * (self.features @ x)
        return float(np.logaddexp(0, -margins).sum() + self.ridge * (x @ x))

    def gradient(self, x: Array) -> Array:
        """Return the gradient at x."""
        return self.mu * x - (self._error_probability(x) * self._signs) @ self.features

    def hessian(self, x: Array) -> Array:
        """Return the Hessian at x."""
        wrong = self._error_probability(x)
        spread = (self.features.T * (wrong * (1 - wrong))) @ self.features
        return spread + self.mu * np.eye(self.dimension)

    def _error_probability(self, x: Array) -> Array:
        """Return the probability that x gives to each row's wrong label; tanh cannot overflow."""
        return 0.5 - 0.5 * np.tanh(0.5 * self._signs * (self.features @ x))


class _Rescaled(Objective):
    def __init__(self, cost: Fitted, basis: Array) -> None:
        self._cost, self._basis, self.dimension = cost, basis, cost.dimension
        self.mu, self.lipschitz = cost.curvature(basis)

    def value(self, x: Array) -> float:
        return self._cost.value(self._basis @ x)

    def gradient(self, x: Array) -> Array:
        return self._cost.gradient(self._basis @ x) @ self._basis

    def hessian(self, x: Array) -> Array:
        return self._basis.T @ self._cost.hessian(self._basis @ x) @ self._basis


def triangle(*columns: Array) -> Array:
    """Return R of the QR factors of `columns` side by side: square, with no negative diagonal."""
    size = np.column_stack([part[:1] for part in columns]).shape[1]
    upper: Array = np.zeros((size, size))
    step = max(_BLOCK // size, 4 * size)
    for at in range(0, len(columns[0]), step):
        block = np.column_stack([part[at : at + step] for part in columns])
        upper = np.asarray(np.linalg.qr(np.vstack([upper, block]), mode="r"))
    return upper * np.where(upper.diagonal() < 0, -1.0, 1.0)[:, None]


def _samples(features: ArrayLike, answers: ArrayLike) -> tuple[Array, Array]:
    rows, column = np.array(features, dtype=float), np.array(answers, dtype=float)
    if rows.ndim != 2 or not rows.shape[1] or column.shape != rows.shape[:1]:
        raise InputError(
            "features need a row for each target or label, "
            f"but their shapes are {rows.shape} and {column.shape}"
        )
    if not all(
        -1e100 < part.min(initial=0) <= part.max(initial=0) < 1e100 for part in (rows, column)
    ):
        raise InputError("the data must be finite and below 1e100; scale it to about 1")
    return rows, column
