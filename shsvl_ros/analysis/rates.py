"""The paper's four analyses behind two functions, `certify` and `tune`."""

import math
from collections.abc import Callable, Sequence
from dataclasses import astuple

import numpy as np

from shsvl_ros.analysis.barrier import Barrier
from shsvl_ros.analysis.certificate import Certificate
from shsvl_ros.analysis.conditions import Conditions
from shsvl_ros.analysis.riccati import best_rate
from shsvl_ros.core.arrays import Array
from shsvl_ros.core.graph import Graph
from shsvl_ros.core.update import Parameters
from shsvl_ros.errors import InputError

MOST_STATES = 500
_LARGEST_GAIN = 1e6


def for_swarm(
    graph: Graph, kappa: float, loss: float, model: str, most_states: int = MOST_STATES
) -> Conditions:
    """Return the nearest conditions that can be analysed, given a scenario's own.

    Bursts have no analysis and are taken as edgewise. A graph that is too large is known by its σ.
    """
    known = Conditions(kappa, None, graph, loss, "edgewise" if model == "burst" else model)
    if known.states <= most_states or graph.sigma >= 1:
        return known
    return Conditions(kappa, graph.sigma, loss=loss)


def best_certificate(
    parameters: Parameters,
    conditions: Conditions,
    tolerance: float = 1e-4,
    progress: Callable[[str], None] | None = None,
) -> Certificate | None:
    if conditions.graph is None:
        return Barrier(conditions).certify(parameters, tolerance)
    return best_rate(parameters, conditions, tolerance, progress)
