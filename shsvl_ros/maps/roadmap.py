"""Shortest ways across a floor, on a graph that is small however fine the cells are.

The cells are cut into square blocks, and each connected piece of a block is one node. So no door
is lost and no wall is crossed. Nodes are joined if they touch, or are near and in sight of each
other. Lengths are whole numbers, so every computer finds the same ways.
"""

import math

import numpy as np
from scipy import ndimage
from scipy.sparse import coo_matrix, csr_matrix
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import cKDTree

from shsvl_ros.core.arrays import Array
from shsvl_ros.maps.grid import Grid

_NODES, _WIDEST = 20_000, 10
"""Blocks are as small as gives about so many nodes, and at most so many cells wide."""
_SIGHT = 2.3
"""Blocks. Sixteen headings make a way at most 3% too long."""
_UNIT = 64
"""Of length, in a cell."""


class Roadmap:
    """The ways over the marked cells of `room`, which are all connected."""

    def __init__(self, room: Grid) -> None:
        self._room = room
        self._width = min(math.ceil(math.sqrt(room.marked.sum() / _NODES)), _WIDEST)
        self.pitch = self._width * room.resolution
        """Metres between nodes, as a rule."""
        self._nodes = _pieces(room.marked, self._width)
        cells = _middles(self._nodes, self._width)
        self.points: Array = room.to_world(cells)
        """Where each node is."""
        one, other = np.concatenate([_touching(self._nodes), self._in_sight(cells)], axis=1)
        joined = coo_matrix((np.ones(len(one), bool), (one, other)), shape=(len(cells),) * 2)
        self._graph = graph = (joined + joined.T).tocsr()
        steps = cells[graph.indices] - cells.repeat(np.diff(graph.indptr))
        graph.data = np.rint(_UNIT * np.sqrt(steps.real**2 + steps.imag**2))

    def nodes_under(self, rows: Array, columns: Array) -> Array:
        """Return the node of each cell, or -1."""
        return self._nodes[rows, columns]

    def around(self, point: complex) -> Array:
        """Return the node under `point`, which must be in the room, and then its neighbours."""
        node = self._nodes[self._room.index(point)]
        first, end = self._graph.indptr[node : node + 2]
        return np.append(node, self._graph.indices[first:end])

    def distances(self, point: complex, shunned: Array | None = None) -> Array:
        """Return the metres from `point` to each node, by way of none that is `shunned`."""
        graph, doors, metre = self._graph, self.around(point), _UNIT / self._room.resolution
        lengths = np.append(graph.data, np.rint(np.abs(self.points[doors] - point) * metre) + 1)
        if shunned is not None:
            lengths[: graph.nnz][shunned[graph.indices]] = np.inf
        links = lengths, np.append(graph.indices, doors), np.append(graph.indptr, len(lengths))
        count = len(self.points)
        return dijkstra(csr_matrix(links, shape=(count + 1,) * 2), indices=count)[:-1] / metre

    def _in_sight(self, cells: Array) -> Array:
        tree, reach = cKDTree(np.column_stack([cells.real, cells.imag])), _SIGHT * self._width
        pairs = tree.query_pairs(reach, output_type="ndarray").astype(np.int32).T
        rows, columns = (part.astype(np.int32)[pairs] for part in (cells.imag, cells.real))
        seen, steps = np.ones(pairs.shape[1], dtype=bool), 2 * math.ceil(reach / 2) + 1
        for k in range(1, steps):
            i, j = ((a * k + b * (steps - k) + steps // 2) // steps for a, b in (rows, columns))
            seen &= self._room.marked[i, j]
        return pairs[:, seen]


def _pieces(marked: Array, width: int) -> Array:
    """Return each cell's piece of its block, numbered from 0; -1 if it is not marked."""
    cuts = [np.arange(width, size, width) for size in marked.shape]
    apart = np.insert(np.insert(marked, cuts[0], False, axis=0), cuts[1], False, axis=1)
    labels = ndimage.label(apart, np.ones((3, 3)))[0]
    return labels[np.ix_(*(np.arange(n) + np.arange(n) // width for n in marked.shape))] - 1


def _middles(nodes: Array, width: int) -> Array:
    """Return, in cell units, the cell of each piece that is nearest to the middle of its block."""
    cells = np.zeros(nodes.max() + 2, dtype=complex)
    spots = sorted(np.ndindex(width, width), key=lambda at: -sum((k - width // 2) ** 2 for k in at))
    for row, column in spots:
        some = nodes[row::width, column::width]
        rows, columns = np.indices(some.shape) * width
        cells[some] = columns + column + 1j * (rows + row)
    return cells[:-1]


def _touching(nodes: Array) -> Array:
    pairs = []
    for one, other in (
        (nodes[1:], nodes[:-1]),
        (nodes[:, 1:], nodes[:, :-1]),
        (nodes[1:, 1:], nodes[:-1, :-1]),
        (nodes[1:, :-1], nodes[:-1, 1:]),
    ):
        meet = (one != other) & (one >= 0) & (other >= 0)
        pairs.append([one[meet], other[meet]])
    return np.concatenate(pairs, axis=1)
