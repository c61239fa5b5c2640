"""The SH-SVL update, in the paper's symbols.

One round of Algorithm 2 at robot i, with in-neighbours j and edge weights a_ij:

    y_i  = delta w1_i + eta w2_i                        output
    r_ij = y_j if j's packet came, else r_ij + eta x_i  coast
    v_i  = sum_j a_ij (y_i - r_ij)
    x_i  = w1_i - v_i                                   update
    w1_i <- w1_i - alpha grad f_i(x_i) / L - zeta v_i
    w2_i <- w2_i + x_i

Algorithm 1 is the case in which every packet comes. The functions are pure and take any shape: one
robot's vector, or a row for each robot of a swarm.

>>> import numpy as np
>>> anchors = np.array([[0.0], [6.0]])
>>> laplacian = np.array([[0.5, -0.5], [-0.5, 0.5]])
>>> parameters = Parameters(alpha=0.5, delta=0.6, zeta=0.5, eta=0.1)
>>> state = State(w1=np.array([[40.0], [-7.0]]), w2=np.array([[3.0], [99.0]]))  # any start will do
>>> for _ in range(300):
...     v = laplacian @ output(parameters, state)
...     state, x = update(parameters, state, v, lambda x: x - anchors, lipschitz=1.0)
>>> x.round(6).tolist()
[[3.0], [3.0]]
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from shsvl_ros.common.arrays import Array


@dataclass(frozen=True)
class Parameters:
    """The four gains. `alpha` is in units of 1/L, so one set serves every problem of a given κ."""

    alpha: float
    delta: float
    zeta: float
    eta: float


class State(NamedTuple):
    """The two integrators."""

    w1: Array
    w2: Array


def output(parameters: Parameters, state: State) -> Array:
    """Return y, which a robot sends to those who hear it."""
    return parameters.delta * state.w1 + parameters.eta * state.w2


def coast(parameters: Parameters, r: Array, x: Array) -> Array:
    """Return the edge memory r a round later, given no packet and the hearer's last estimate x."""
    return r + parameters.eta * x


def update(
    parameters: Parameters,
    state: State,
    v: Array,
    gradient: Callable[[Array], Array],
    lipschitz: float,
) -> tuple[State, Array]:
    """Return the next state and this round's estimate x, given the Laplacian's output v."""
    w1, w2 = state
    x = w1 - v
    u = gradient(x)
    return State(w1 - (parameters.alpha / lipschitz * u + parameters.zeta * v), w2 + x), x
