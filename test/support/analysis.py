"""Algorithm 2 written out from the paper, sharing no code with the analysis."""

import os
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from hypothesis import strategies

from shsvl_ros.core.graph.digraph import Graph

_SHARED = Path(__file__).resolve().parents[3] / "shared" / "data" / "chip_data.csv"
CHIPS = Path(os.environ.get("SHSVL_CHIP_DATA", _SHARED))
needs_chips = pytest.mark.skipif(
    not CHIPS.exists(), reason="the paper's chip data is not shipped; set SHSVL_CHIP_DATA"
)


@strategies.composite
def small_graphs(draw):
    """A cycle of two to four robots, with up to two more edges."""
    size = draw(strategies.integers(2, 4))
    robots = strategies.integers(0, size - 1)
    hears = [{(i + 1) % size} for i in range(size)]
    for i, j in draw(strategies.lists(strategies.tuples(robots, robots), max_size=2)):
        hears[i] |= {j} - {i}
    return Graph(hears)


def one_round(gains, graph, gradient, state, lost, hold=False):
    """Take (w1, w2, r, v) one round on. r is what an edge uses if its packet is lost."""
    w1, w2, r, v = (np.array(part, dtype=float) for part in state)
    laplacian, edges = graph.laplacian(), list(zip(*graph.edges, strict=True))
    y = gains.delta * w1 + gains.eta * w2
    for edge, (_, j) in enumerate(edges):
        if not lost[edge]:
            r[edge] = y[j]
    if not (hold and all(lost)):
        v = np.array([laplacian[i, i] * y[i] for i in range(graph.size)])
        for edge, (i, j) in enumerate(edges):
            v[i] += laplacian[i, j] * r[edge]
    x = w1 - v
    for edge, (i, _) in enumerate(edges):
        r[edge] += gains.eta * x[i]
    return (w1 - gains.alpha * gradient(x) - gains.zeta * v, w2 + x, r, v), x


def loss_patterns(count, loss, together):
    """Yield every pattern of `count` losses, with its chance."""
    if together:
        yield from (([True] * count, loss), ([False] * count, 1 - loss))
        return
    for lost in product([True, False], repeat=count):
        yield lost, np.prod(np.where(lost, loss, 1 - loss))


def mean_square_rate(gains, graph, curvatures, loss, model):
    """The exact rate on quadratics, whose `curvatures` are in units of L."""
    n, m = graph.size, len(graph.edges[0])
    parts = np.split(np.eye(3 * n + m), [n, 2 * n, 2 * n + m])
    # Leave out the common growth of w2 and r, and whichever of r and v the model never reads.
    hold = model == "synchronous"
    kept = np.vstack([parts[0], parts[1], parts[3] if hold else parts[2]])
    growth = kept @ (parts[1].sum(axis=0) + gains.eta * parts[2].sum(axis=0))
    basis = np.linalg.svd(growth[None])[2][1:] @ kept
    second_moment = 0
    for lost, chance in loss_patterns(m, loss, together=model != "edgewise"):
        state, _ = one_round(gains, graph, lambda x: np.diag(curvatures) @ x, parts, lost, hold)
        step = basis @ np.vstack(state) @ basis.T
        second_moment = second_moment + chance * np.kron(step, step)
    return np.abs(np.linalg.eigvals(second_moment)).max() ** 0.5
