"""`certify` and `tune`, each for a known graph or for all graphs up to a given σ."""

import math
from collections.abc import Callable, Sequence
from dataclasses import asdict, astuple, replace

import numpy as np

from shsvl_ros.analysis.barrier import Barrier
from shsvl_ros.analysis.certificate import Certificate
from shsvl_ros.analysis.conditions import Conditions
from shsvl_ros.analysis.riccati import best_rate, finish
from shsvl_ros.common.arrays import Array
from shsvl_ros.core.shsvl.update import Parameters
from shsvl_ros.errors import InputError

Progress = Callable[[str], None]

_LARGEST_GAIN = 1e6
"""Gains of a larger magnitude get no certificate, and are not passed to the solvers."""
_LARGEST_ZETA = 4.0
"""An upper bound on zeta in tuning. Beyond it lies a ridge of good rates on which eta vanishes, but
where late packets make the swarm diverge."""
_SEARCH_TOLERANCE = 5e-3
"""The relative tolerance in 1 - ρ for each trial of the simplex search. It is coarse, for speed."""
_TUNING_TOLERANCE, _GUESS_TOLERANCE = 1e-3, 0.1
"""The relative tolerances in 1 - ρ of tuning for any graph: when that is the result, and when it is
only the starting point for a known graph."""
_UNCERTIFIED = 100.0
"""The search's cost for gains with no certificate. It exceeds -log(1 - ρ) for every proved ρ."""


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
    return finish(best_rate(parameters, conditions, tolerance, progress))


def tune(conditions: Conditions, *, progress: Progress | None = None) -> Certificate | None:
    """Search for the parameters with the best certified rate. The search is local."""
    if conditions.graph is None:
        found = Barrier(conditions).tune(_TUNING_TOLERANCE)
        if found is None:
            return None
        shorter = (replace(found, parameters=rounded(found.parameters, n)) for n in range(4, 18))
        return next(each for each in shorter if each.check())
    peak = simplex_search(conditions, first_guesses(conditions, conditions.graph.sigma), progress)
    peak = peak and simplex_search(
        conditions, [peak], progress
    )  # Restart: a simplex may collapse early.
    return certify(peak, conditions, progress=progress) if peak else None


def rounded(parameters: Parameters, digits: int) -> Parameters:
    """Return the gains rounded to `digits` significant digits, for people to read and paste."""
    return Parameters(*(float(f"{gain:.{digits}g}") for gain in astuple(parameters)))


def first_guesses(conditions: Conditions, sigma: float) -> list[Parameters]:
    """Return two starting points for tuning on a known graph, or none if no gains are found.

    Both are more aggressive than the gains for any graph of this `sigma`. Without loss, zeta and
    eta / delta are interchangeable. With loss, each ordering of the two has its own local optimum.
    """
    anywhere = Conditions(conditions.kappa, min(sigma, 0.9999), loss=conditions.loss)
    if (found := Barrier(anywhere).tune(_GUESS_TOLERANCE)) is None:
        return []
    safe = found.parameters
    alpha, eta = min(1.0, 3 * safe.alpha), 2 * safe.eta
    return [Parameters(alpha, 1.0, 1.2, eta), replace(safe, delta=safe.delta / 4, eta=eta)]


def simplex_search(
    conditions: Conditions, starts: Sequence[Parameters], progress: Progress | None = None
) -> Parameters | None:
    """Return the best gains that a Nelder-Mead search in log space finds from any of `starts`."""
    try:
        from scipy.optimize import minimize
    except ImportError:
        raise InputError("tuning for a known graph needs scipy: install python3-scipy") from None
    rates: dict[Parameters, float] = {}

    def cost(logarithms: Array) -> float:
        gains = rounded(Parameters(*np.exp(logarithms)), 4)
        if gains.zeta > _LARGEST_ZETA:
            return _UNCERTIFIED
        found = certify(gains, conditions, tolerance=_SEARCH_TOLERANCE)
        rates[gains] = found.rho if found else 1.0
        if progress:
            progress(f"best rate {min(rates.values()):.6f} after {len(rates)} trials")
        return -math.log(1 - found.rho) if found else _UNCERTIFIED

    for start in starts:
        # Shrink alpha and eta until the gains have a certificate, from which to start.
        shorter = np.log(astuple(start)) - np.outer(range(8), [1, 0, 0, 0.5])
        point = next((point for point in shorter if cost(point) < _UNCERTIFIED), None)
        if point is not None:
            simplex = point + 0.5 * np.eye(5, 4, -1)
            options = {"initial_simplex": simplex, "xatol": 0.15, "fatol": 0.01, "maxfev": 200}
            minimize(cost, point, method="Nelder-Mead", options=options)
    certified = (gains for gains, rate in rates.items() if rate < 1)
    return min(certified, key=rates.__getitem__, default=None)
