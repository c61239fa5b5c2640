"""Shortest ways across a floor, on a graph that is small however fine the cells are.

The cells are cut into square blocks, and each connected piece of a block is one node. So no door
is lost and no wall is crossed. Nodes are joined if they touch, or are near and in sight of each
other. Lengths are whole numbers, so every computer finds the same ways.
"""

import math
from collections.abc import Callable
from copy import copy
from functools import lru_cache

import numpy as np
from scipy import ndimage
from scipy.sparse import coo_matrix, csr_matrix
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial import cKDTree

from shsvl_ros.common.arrays import Array
from shsvl_ros.maps.grid import Grid

_NODES, _WIDEST = 20_000, 10
"""Blocks are as small as gives about so many nodes, and at most so many cells wide."""
_SIGHT = 2.3
"""Blocks. Sixteen headings make a way at most 3% too long."""
_UNIT = 64
"""Of length, in a cell."""
_APPROACH = 2.0
"""Metres beyond a cluster of goals within which the way to each is found by itself."""
_FIELDS = 32
"""Nodes whose distances to all others are kept."""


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
        self._metre = _UNIT / room.resolution
        self._close(np.zeros(len(cells), dtype=bool), graph)
        self.parts: Array = np.zeros(len(cells), dtype=int)
        """A label for each node. Nodes that a way joins have the same."""

    def nodes_at(self, points: Array) -> Array:
        """Return the node under each point, or -1."""
        rows, columns = self._room.index(points)
        inside = self._room.covers(rows, columns)
        return np.where(inside, self._nodes[rows * inside, columns * inside], -1)

    def node_near(self, point: complex) -> int:
        """Return the node under `point`, which must be in the room, or the nearest that is open."""
        nodes = self.around(point)
        if not self._closed[nodes[0]]:
            return int(nodes[0])
        return int(nodes[(np.abs(self.points[nodes] - point) + 1e3 * self._closed[nodes]).argmin()])

    def around(self, point: complex) -> Array:
        """Return the node under `point`, which must be in the room, and then its neighbours."""
        node = self._nodes[self._room.index(point)]
        first, end = self._graph.indptr[node : node + 2]
        return np.append(node, self._graph.indices[first:end])

    def distances(self, point: complex, shunned: Array | None = None) -> Array:
        """Return the metres from `point` to each node, by way of none that is `shunned`."""
        graph, doors = self._graph, self.around(point)
        steps = np.rint(np.abs(self.points[doors] - point) * self._metre) + 1
        lengths = np.append(graph.data, steps)
        if shunned is not None:
            lengths[: graph.nnz][shunned[graph.indices]] = np.inf
        links = lengths, np.append(graph.indices, doors), np.append(graph.indptr, len(lengths))
        count = len(self.points)
        graph = csr_matrix(links, shape=(count + 1,) * 2)
        return dijkstra(graph, indices=count)[:-1] / self._metre

    def without(self, centres: Array, radii: Array) -> "Roadmap":
        """Return the roadmap whose nodes within these discs are closed."""
        if not len(centres):
            return self
        other, closed = copy(self), np.zeros(len(self.points), dtype=bool)
        for centre, radius in zip(centres, radii, strict=True):
            closed |= np.abs(self.points - centre) < radius
        graph = self._graph.copy()
        graph.data[closed[graph.indices] | closed.repeat(np.diff(graph.indptr))] = 0
        graph.eliminate_zeros()
        other._close(closed, graph)
        other.parts = connected_components(graph, directed=False)[1]
        return other

    def to_cluster(self, goals: list[int]) -> Callable[[list[int]], Array]:
        """Return what gives the metres from some nodes to each of the clustered `goals`.

        A way from afar is taken to follow the shortest way to the first goal until it is near them.
        """
        field, before = dijkstra(self._open, indices=goals[0], return_predecessors=True)
        near = field <= field[goals].max() + _APPROACH * self._metre
        entry = np.where(near | (before < 0), np.arange(len(field)), before)
        while not np.array_equal(entry, further := entry[entry]):
            entry = further
        rank = np.cumsum(near) - 1
        local = dijkstra(self._open[near][:, near], indices=rank[goals])
        outside = np.where(np.isfinite(field), field - np.nan_to_num(field[entry]), np.inf)
        return lambda nodes: (outside[nodes] + local[:, rank[entry[nodes]]]).T / self._metre

    def _close(self, closed: Array, graph: csr_matrix) -> None:
        self._closed, self._open = closed, graph
        self.from_node = lru_cache(_FIELDS)(
            lambda node: dijkstra(graph, indices=node) / self._metre
        )
        """From a node to the metres from it to each node; inf where closed ones bar the way."""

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
