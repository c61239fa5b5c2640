"""The paper's four analyses, behind `certify` and `tune`."""

import math
from collections.abc import Callable
from dataclasses import asdict, astuple, replace

import numpy as np

from shsvl_ros.analysis.barrier import Barrier
from shsvl_ros.analysis.certificate import Certificate
from shsvl_ros.analysis.conditions import Conditions
from shsvl_ros.analysis.riccati import best_rate
from shsvl_ros.core.arrays import Array
from shsvl_ros.core.update import Parameters
from shsvl_ros.errors import InputError

Progress = Callable[[str], None]

_LARGEST_GAIN = 1e6
_SEARCH_TOLERANCE = 2e-3


def certify(
    parameters: Parameters,
    conditions: Conditions,
    *,
    tolerance: float = 1e-4,
    progress: Progress | None = None,
) -> Certificate | None:
    """Return a checked certificate of the best rate for `parameters`, or None if none is found.

    `tolerance` is relative to 1 - ρ. A slow search tells `progress` how it is doing.
    """
    for name, gain in asdict(parameters).items():
        if not math.isfinite(gain):
            raise InputError(f"{name} must be a finite number, not {gain}")
    if max(map(abs, astuple(parameters))) > _LARGEST_GAIN:
        return None
    if conditions.graph is None:
        return Barrier(conditions).certify(parameters, tolerance)
    return best_rate(parameters, conditions, tolerance, progress)


def tune(conditions: Conditions, *, progress: Progress | None = None) -> Certificate | None:
    """Search for the parameters with the best certified rate. The search is local."""
    if conditions.graph is None:
        return Barrier(conditions).tune(1e-3)

    def gap(parameters: Parameters) -> float:
        found = best_rate(parameters, conditions, _SEARCH_TOLERANCE)
        return 1 - found.rho if found else 0.0

    sigma = min(conditions.graph.sigma, 0.99999)
    safe = Barrier(Conditions(conditions.kappa, sigma, loss=conditions.loss)).tune(0.1)
    if safe is None:
        return None
    # Without loss, zeta and eta / delta play the same part. With it, each way round has a peak.
    bold = replace(safe.parameters, delta=safe.parameters.delta / 4, eta=safe.parameters.eta * 2)
    peaks = [climb(gap, start, progress) for start in (safe.parameters, bold)]
    return certify(climb(gap, max(peaks, key=gap), progress), conditions, progress=progress)


def climb(
    gap: Callable[[Parameters], float], start: Parameters, progress: Progress | None = None
) -> Parameters:
    """Raise `gap`, which is 1 - ρ or else zero, by a simplex search in the gains' logarithms."""
    try:
        from scipy.optimize import minimize
    except ImportError:
        raise InputError(
            "tuning for a known graph needs scipy: install `shsvl_ros[tune]` or python3-scipy"
        ) from None
    gaps: list[float] = []

    def cost(logarithms: Array) -> float:
        gaps.append(gap(Parameters(*np.exp(logarithms).tolist())))
        if progress:
            progress(f"best rate {1 - max(gaps):.6f} after {len(gaps)} trials of this search")
        return -math.log(gaps[-1] + 1e-30)

    point = np.log(astuple(start))
    while cost(point) > 50 and len(gaps) < 8:
        point -= [1, 0, 0, 0.5]  # shorter steps are the surest way to a first certificate
    simplex = point + 0.5 * np.eye(5, 4, -1)
    options = {"initial_simplex": simplex, "xatol": 0.03, "fatol": 2e-3, "maxfev": 200}
    found = minimize(cost, point, method="Nelder-Mead", options=options)
    return Parameters(*(float(f"{gain:.4g}") for gain in np.exp(found.x)))
