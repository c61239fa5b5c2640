"""A meeting point that must lie in some part of the floor.

A sum of quadratic costs is one quadratic. Its minimum over any set is the projection of its free
minimum onto that set, in the norm that its Hessian defines. So the robots agree on the free minimum
as before, and each projects it.
"""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from shsvl_ros.common.arrays import Array
from shsvl_ros.common.settings import MAX_COORDINATE
from shsvl_ros.core.objectives import Objective
from shsvl_ros.core.reformulations.base import Reformulation
from shsvl_ros.core.reformulations.ratio import Ratio


class FeasibleSet(Protocol):
    """The part of the floor that may hold the meeting point."""

    @property
    def signature(self) -> tuple[object, ...]:
        """The values that define the set, which all robots must share."""

    def __call__(self, point: complex) -> complex:
        """Return the point of the set that is nearest to `point`."""

    def best(self, centre: complex, hessian: Array) -> complex:
        """Return the point of the set that is nearest to `centre` in the norm of `hessian`."""


class Projection(Reformulation):
    """The answer of `inner`, projected onto the `feasible` set."""

    def __init__(self, inner: Reformulation, feasible: FeasibleSet) -> None:
        self._inner, self._feasible = inner, feasible
        self.signature = (*(inner.signature or ["plain"]), *feasible.signature)
        self.recentre_ratio = inner.recentre_ratio

    def size(self, dimension: int) -> int:
        """Return the length of z."""
        return self._inner.size(dimension)

    def recast(self, objective: Objective, weight: float) -> tuple[Objective, float]:
        """Return the cost of z, and its weight."""
        return self._inner.recast(objective, weight)

    def divisor(self, z: Array) -> float | None:
        """Return what `answer` divides by, if it divides."""
        return self._inner.divisor(z)

    def answer(self, z: Array) -> Array:
        """Return the best point that is allowed."""
        hessian = self._inner.matrix(z) if isinstance(self._inner, Ratio) else None
        return self._project(self._inner.answer(z), hessian)

    def optimum(self, objectives: Sequence[Objective], weights: Sequence[float]) -> Array | None:
        """Return the central solver's free optimum, projected."""
        if (x := self._inner.optimum(objectives, weights)) is None:
            return None
        return self._project(
            x, sum(w * f.hessian(x) for f, w in zip(objectives, weights, strict=True))
        )

    def _project(self, x: Array, hessian: Array | float | None) -> Array:
        if not np.abs(x).max() < MAX_COORDINATE:
            return x
        if isinstance(hessian, np.ndarray):
            point = self._feasible.best(complex(*x), hessian)
        else:
            point = self._feasible(complex(*x))
        return np.array([point.real, point.imag])
