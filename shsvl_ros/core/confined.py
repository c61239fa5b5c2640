"""A meeting point that must lie in some part of the floor.

A sum of quadratic costs is one bowl. The best point of any part is therefore the one nearest to the
bowl's bottom, by the bowl's own measure, and robots need agree on nothing more than they did.
"""

from collections.abc import Callable, Sequence

import numpy as np

from shsvl_ros.core.arrays import Array
from shsvl_ros.core.encoding import Encoding
from shsvl_ros.core.objectives import Objective
from shsvl_ros.core.ratio import Ratio
from shsvl_ros.core.settings import FARTHEST
from shsvl_ros.core.zone import Zone


class Confined(Encoding):
    """The answer of `inner`, moved by `nearest`. A bowl that is not round needs the `zone`."""

    def __init__(
        self,
        inner: Encoding,
        nearest: Callable[[complex], complex],
        signature: tuple[object, ...],
        zone: Zone | None,
    ) -> None:
        self._inner, self._nearest, self._zone = inner, nearest, zone
        self.signature = (*(inner.signature or ["plain"]), *signature)
        self.rounds_kept = inner.rounds_kept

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
        bowl = self._inner.matrix(z) if isinstance(self._inner, Ratio) else None
        return self._confine(self._inner.answer(z), bowl)

    def optimum(self, objectives: Sequence[Objective], weights: Sequence[float]) -> Array | None:
        """Return the same as one computer would find it."""
        if (x := self._inner.optimum(objectives, weights)) is None:
            return None
        return self._confine(
            x, sum(w * f.hessian(x) for f, w in zip(objectives, weights, strict=True))
        )

    def _confine(self, x: Array, bowl: Array | float | None) -> Array:
        if not np.abs(x).max() < FARTHEST:
            return x
        point = complex(*x)
        if self._zone and isinstance(bowl, np.ndarray):
            point = self._zone.best(point, bowl)
        point = self._nearest(point)
        return np.array([point.real, point.imag])
