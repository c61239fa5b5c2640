"""Shortest paths across a map, on a graph that is small however fine the cells are.

The cells are grouped into square blocks, and each connected component of a block is one node. So no
doorway is lost and no wall is crossed. Nodes are joined if they touch, or are near and in line of
sight. Edge lengths are whole numbers, so every computer finds the same paths.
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

_TARGET_NODES, _MAX_BLOCK_WIDTH = 20_000, 10
"""Blocks are sized to give about this many nodes, which bounds the time for a search. But they are
at most this many cells wide, so that paths on a large map stay accurate."""
_SIGHT_RANGE = 2.3
"""Block widths within which nodes in line of sight are joined. This gives sixteen headings, so a
path is at most 3% too long."""
_UNITS_PER_CELL = 64
"""Edge lengths are rounded to whole units, of which a cell's width has this many."""
_APPROACH = 2.0
"""Metres beyond a cluster of goals within which the path to each goal is searched separately."""
_CACHED_FIELDS = 32
"""The number of source nodes whose distance fields are cached, which bounds the memory."""
_CLOSED_PENALTY = 1e3
"""Metres added to the distance of a closed node, so that any open neighbour is preferred."""


class Roadmap:
    """A graph over the marked cells of `room`, which must all be connected."""

    def __init__(self, room: Grid) -> None:
        self._room = room
        self._width = min(math.ceil(math.sqrt(room.marked.sum() / _TARGET_NODES)), _MAX_BLOCK_WIDTH)
        self.pitch = self._width * room.resolution
        """The width of a block in metres, which is the usual distance between nodes."""
        self._nodes = _block_components(room.marked, self._width)
        cells = _central_cells(self._nodes, self._width)
        self.points: Array = room.to_world(cells)
        """The position of each node in the world."""
        one, other = np.concatenate([_touching(self._nodes), self._in_sight(cells)], axis=1)
        joined = coo_matrix((np.ones(len(one), bool), (one, other)), shape=(len(cells),) * 2)
        self._graph = graph = (joined + joined.T).tocsr()
        steps = cells[graph.indices] - cells.repeat(np.diff(graph.indptr))
        graph.data = np.rint(_UNITS_PER_CELL * np.sqrt(steps.real**2 + steps.imag**2))
        self._units_per_metre = _UNITS_PER_CELL / room.resolution
        self._close(np.zeros(len(cells), dtype=bool), graph)
        self.parts: Array = np.zeros(len(cells), dtype=int)
        """The label of each node's connected component."""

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
        costs = np.abs(self.points[nodes] - point) + _CLOSED_PENALTY * self._closed[nodes]
        return int(nodes[costs.argmin()])

    def around(self, point: complex) -> Array:
        """Return the node under `point`, which must be in the room, and then its neighbours."""
        node = self._nodes[self._room.index(point)]
        first, end = self._graph.indptr[node : node + 2]
        return np.append(node, self._graph.indices[first:end])

    def distances(self, point: complex, shunned: Array | None = None) -> Array:
        """Return the metres from `point` to each node, on paths that enter no `shunned` node."""
        graph, entries = self._graph, self.around(point)
        steps = np.rint(np.abs(self.points[entries] - point) * self._units_per_metre) + 1
        lengths = np.append(graph.data, steps)
        if shunned is not None:
            lengths[: graph.nnz][shunned[graph.indices]] = np.inf
        links = lengths, np.append(graph.indices, entries), np.append(graph.indptr, len(lengths))
        count = len(self.points)
        graph = csr_matrix(links, shape=(count + 1,) * 2)
        return dijkstra(graph, indices=count)[:-1] / self._units_per_metre

    def without(self, centres: Array, radii: Array) -> "Roadmap":
        """Return this roadmap with the nodes in these discs *closed*, so that no path uses them."""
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
        """Return a function from nodes to their path lengths, in metres, to each of `goals`.

        The goals must be close together. A path from afar is approximated: it follows the shortest
        path to the first goal until it is near the cluster.
        """
        field, before = dijkstra(self._open, indices=goals[0], return_predecessors=True)
        near = field <= field[goals].max() + _APPROACH * self._units_per_metre
        entry = np.where(near | (before < 0), np.arange(len(field)), before)
        while not np.array_equal(entry, further := entry[entry]):
            entry = further
        rank = np.cumsum(near) - 1
        local = dijkstra(self._open[near][:, near], indices=rank[goals])
        outside = np.where(np.isfinite(field), field - np.nan_to_num(field[entry]), np.inf)
        return lambda nodes: (
            (outside[nodes] + local[:, rank[entry[nodes]]]).T / self._units_per_metre
        )

    def _close(self, closed: Array, graph: csr_matrix) -> None:
        self._closed, self._open = closed, graph
        self.from_node = lru_cache(_CACHED_FIELDS)(
            lambda node: dijkstra(graph, indices=node) / self._units_per_metre
        )
        """`from_node(node)` is the metres to each node; inf where closed nodes block every path."""

    def _in_sight(self, cells: Array) -> Array:
        """Return the pairs of nearby nodes that a straight line through the room joins."""
        tree, reach = cKDTree(np.column_stack([cells.real, cells.imag])), _SIGHT_RANGE * self._width
        pairs = tree.query_pairs(reach, output_type="ndarray").astype(np.int32).T
        rows, columns = (part.astype(np.int32)[pairs] for part in (cells.imag, cells.real))
        seen, steps = np.ones(pairs.shape[1], dtype=bool), 2 * math.ceil(reach / 2) + 1
        for k in range(1, steps):
            i, j = ((a * k + b * (steps - k) + steps // 2) // steps for a, b in (rows, columns))
            seen &= self._room.marked[i, j]
        return pairs[:, seen]


def _block_components(marked: Array, width: int) -> Array:
    """Return each cell's node: its component within its block, from 0; -1 if it is unmarked."""
    cuts = [np.arange(width, size, width) for size in marked.shape]
    apart = np.insert(np.insert(marked, cuts[0], False, axis=0), cuts[1], False, axis=1)
    labels = ndimage.label(apart, np.ones((3, 3)))[0]
    return labels[np.ix_(*(np.arange(n) + np.arange(n) // width for n in marked.shape))] - 1


def _central_cells(nodes: Array, width: int) -> Array:
    """Return, in cell units, the cell of each node that is nearest to the centre of its block."""
    cells = np.zeros(nodes.max() + 2, dtype=complex)
    spots = sorted(np.ndindex(width, width), key=lambda at: -sum((k - width // 2) ** 2 for k in at))
    for row, column in spots:
        some = nodes[row::width, column::width]
        rows, columns = np.indices(some.shape) * width
        cells[some] = columns + column + 1j * (rows + row)
    return cells[:-1]


def _touching(nodes: Array) -> Array:
    """Return the pairs of nodes that have adjacent cells, diagonals included."""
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
