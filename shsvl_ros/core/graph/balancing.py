"""Edge weights under which every robot gives as much weight as it takes.

SH-SVL finds the exact optimum only on such a balanced graph. Edge e carries robot `senders[e]`'s
packets to robot `hearers[e]`, and the graph is strongly connected.
"""

import numpy as np

from shsvl_ros.common.arrays import Array

_SWEEPS = 100
"""The most iterations of Sinkhorn's scaling. The last step makes the balance exact regardless."""
_ROUNDING = 1e-14
"""An imbalance this small is rounding."""


def balanced_weights(size: int, hearers: Array, senders: Array, pinned: float | None) -> Array:
    """Return a weight for each edge: `pinned`, lowered where balance needs it, or else chosen."""
    if not len(hearers):
        return np.zeros(0)
    if pinned is None:
        weights = _sinkhorn(size, hearers, senders)
    else:
        weights = np.full(len(hearers), pinned)
    taken = np.bincount(hearers, weights, size)
    if np.abs(taken - np.bincount(senders, weights, size)).max() <= _ROUNDING:
        return weights
    if (reverse := reverse_edges(hearers, senders)) is not None:
        return np.minimum(weights, weights[reverse])  # Two-way links balance pair by pair.
    return weights * _row_scales(size, hearers, senders, weights)[hearers]


def reverse_edges(hearers: Array, senders: Array) -> Array | None:
    """Return the number of each edge's reverse, or None unless every link runs both ways."""
    reverse = np.lexsort((hearers, senders))
    return (
        reverse
        if np.array_equal([hearers[reverse], senders[reverse]], [senders, hearers])
        else None
    )


def _sinkhorn(size: int, hearers: Array, senders: Array) -> Array:
    """Scale adjacency plus identity towards a doubly stochastic matrix, which has σ < 1.

    A graph in which everyone hears d and is heard by d gets the paper's 1 / (d + 1).
    """
    row: Array = np.ones(size)
    for _ in range(_SWEEPS):
        previous = row
        column = 1 / (row + np.bincount(senders, row[hearers], size))
        row = 1 / (column + np.bincount(hearers, column[senders], size))
        if np.abs(row / previous - 1).max() <= _ROUNDING / 10:
            break
    return row[hearers] * column[senders]


def _row_scales(size: int, hearers: Array, senders: Array, weights: Array) -> Array:
    """Return the Laplacian's left null vector, with 1 as its largest entry."""
    transposed = np.diag(np.bincount(hearers, weights, size))
    transposed[senders, hearers] = -weights
    transposed[0] = 1.0  # One equation is redundant, and this one fixes the scale.
    scales = np.linalg.solve(transposed, np.eye(1, size)[0])
    return scales / scales.max()
