"""A spot check of what an objective claims. It can find a fault, but cannot prove there is none."""

from collections.abc import Iterator

import numpy as np

from shsvl_ros.common.arrays import Array
from shsvl_ros.core.objectives.base import Objective

_DISTANCES = (0.0, 0.01, 0.1, 1.0, 3.0, 10.0, 100.0)
"""Distances from the first guess at which the cost is probed, in the units of x."""
_TRIALS = 4
"""Random directions at each distance."""
_TOLERANCE = 1e-3
"""The relative error that a finite difference may have before it counts as a fault."""
_ROUNDING = 16 * np.finfo(float).eps


def find_fault(objective: Objective) -> str | None:
    """Return what is wrong with the gradient or the bounds around the first guess, if anything."""
    least, greatest = np.inf, -np.inf
    for x, step in _probes(objective):
        ahead, behind = x + step, x - step
        values = np.array([objective.value(ahead), objective.value(behind)], dtype=float)
        slopes = np.array([objective.gradient(point) for point in (ahead, behind, x)])
        where = np.array2string(x, precision=4, threshold=6)
        if not (np.isfinite(values).all() and np.isfinite(slopes).all()):
            return f"value or gradient is not finite near x = {where}"
        if not np.array_equal(x + step, ahead) or not np.array_equal(x - step, behind):
            return "value or gradient changes its argument; work on a copy"
        span = ahead - behind
        length = np.linalg.norm(span)
        claimed = (slopes[0] + slopes[1] + 4 * slopes[2]) @ span / 6 / length  # Simpson's rule
        measured = (values[0] - values[1]).item() / length
        allowed = _TOLERANCE * np.linalg.norm(slopes, axis=1).max()
        if abs(claimed - measured) > allowed + _ROUNDING * np.abs(values).max() / length:
            return (
                f"gradient does not match value: in one direction at x = {where} it gives the "
                f"slope {claimed:.6g}, where value has {measured:.6g}; mend one of the two"
            )
        change, noise = slopes[0] - slopes[1], _ROUNDING * np.abs(slopes).max() / length
        least = min(least, change @ span / length**2 + noise)
        greatest = max(greatest, np.linalg.norm(change) / length - noise)
    if least < objective.mu * (1 - _TOLERANCE):
        mend = "lower it" if least > 0 else "the cost must be strongly convex"
        return f"mu is {objective.mu:g}, but the curvature falls to {least:.6g}; {mend}"
    if greatest > objective.lipschitz * (1 + _TOLERANCE):
        return (
            f"lipschitz is {objective.lipschitz:g}, but the curvature reaches {greatest:.6g}; "
            "raise it, or bound the curvature if it grows without end"
        )
    return None


def _probes(objective: Objective) -> Iterator[tuple[Array, Array]]:
    """Yield points and short steps: one at random, and the flattest and steepest from there."""
    random, centre = np.random.default_rng(0), objective.guess().astype(float)
    for distance in _DISTANCES:
        for trial in range(_TRIALS):
            away, along = random.normal(size=(2, objective.dimension))
            x = centre + distance * away / np.linalg.norm(away)
            length = 1e-5 * (1 + distance) + 1e-10 * np.abs(x).max()
            yield x, length * along / np.linalg.norm(along)
            if trial == 0 and np.isfinite(hessian := objective.hessian(x)).all():
                axes = np.linalg.eigh(hessian + hessian.T)[1]
                yield from ((x, length * axes[:, end]) for end in (0, -1))
