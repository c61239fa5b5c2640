"""What the choice of gains needs to know of a graph, in three whole numbers.

Equal graphs must give equal numbers on every computer. Each comes from a symmetric eigenproblem, so
rounding can move it only across a step that it all but touches. `shapes` then gives both sides.
"""

import math
from typing import NamedTuple

import numpy as np

from shsvl_ros.core.graph import Graph

STEPS = 256
"""Each number is below this."""
_TOP, _GAP, _TWIST = 16, 4, 8
"""Steps in a factor of two."""
_LARGEST = 4.0
_ASIDE, _TIE = 0.2718, 1e-6
"""Regular graphs have round eigenvalues, and the steps are put aside from those."""


class Shape(NamedTuple):
    """The Laplacian L's `top`, `gap` and `twist`, as steps."""

    top_step: int
    gap_step: int
    twist_step: int

    @property
    def top(self) -> float:
        """‖L‖: how hard the links pull on the sharpest disagreement."""
        return float(_LARGEST * 2 ** (-(self.top_step + 0.5 - _ASIDE) / _TOP))

    @property
    def gap(self) -> float:
        """How hard they pull on the smoothest, as a share of that."""
        return float(2 ** (-(self.gap_step + 0.5 - _ASIDE) / _GAP))

    @property
    def twist(self) -> float:
        """How much more they can turn a disagreement than shrink it; 0 if all links are two-way."""
        return float(2 ** (self.twist_step / _TWIST) - 1)


def shapes(graph: Graph) -> tuple[Shape, Shape]:
    """Return the graph's shape, and the largest that another computer may find for it.

    >>> from shsvl_ros.core.topologies import ring
    >>> shape, _ = shapes(ring(4))
    >>> round(shape.top, 1), round(shape.gap, 1), shape.twist
    (1.3, 0.5, 0.0)
    """
    laplacian = graph.laplacian()
    pulls, axes = np.linalg.eigh(laplacian + laplacian.T)
    whiten = axes[:, 1:] / np.sqrt(pulls[1:])
    top = float(np.linalg.norm(laplacian, 2))
    twist = float(np.linalg.norm(whiten.T @ (laplacian - laplacian.T) @ whiten, 2))
    steps = (
        _TOP * math.log2(_LARGEST / top) + _ASIDE,
        _GAP * math.log2(2 * top / pulls[1]) + _ASIDE,
        _TWIST * math.log2(1 + twist) + 1 - _ASIDE,
    )
    low, high = ((min(max(int(s + tie), 0), STEPS - 1) for s in steps) for tie in (0, _TIE))
    return Shape(*low), Shape(*high)
