"""One robot's state in Algorithm 2, and the origin from which its y is measured.

The paper's algorithm is `step`, with its helpers `_laplacian` and `_end_round`, and the assignment
r_ij = y_j at the end of `hear`. `hold` is bumpless transfer, which `transfer.py` explains.

The rest serves one need that the paper does not have. y grows by eta * x in each round, and only
differences of y matter. Robots that have been apart therefore measure y from different *origins*,
and to take that gap for a disagreement would throw their estimates kilometres away. So each packet
names its origin, and four rules hold:

- A robot starts a new origin whenever its y is not continuous: after a new link, a skipped round, a
  change of gains, a restart, or the shift that keeps y small.
- When a sender changes its origin, its packet is taken to equal the edge memory's prediction, and
  the gap is kept as the link's *offset*. A new link is taken to agree with this robot's y.
- The newest origin wins. To adopt it, a robot shifts its own y and every memory by that offset.
- The offset of a link with this robot's own origin fades to zero. Once a team has one origin and no
  offsets, it runs Algorithm 2 exactly.

At the optimum the prediction is exact, so a change of origin disturbs nothing.
"""

import math
from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from shsvl_ros.common.arrays import Array
from shsvl_ros.core.shsvl.constants import (
    HOLD_RELAXATION,
    MAX_LATENESS,
    MIN_ORIGIN_AGE,
    OFFSET_FADE,
    RECENTRE_ABOVE,
)
from shsvl_ros.core.shsvl.update import Parameters, State, coast, output, update
from shsvl_ros.core.wire.packet import Packet, origin_id, origin_round


@dataclass
class EdgeMemory:
    """What a robot keeps of one in-neighbour j."""

    row: int
    """The row of `Optimizer.r` that is r_ij."""
    origin: int | None = None
    """The origin of j's packets."""
    offset: Array | float = 0.0
    """What is added to j's y to measure it from this robot's origin."""
    fading: int = 0
    """The packets that are left until the offset is zero."""


class Optimizer:
    """A robot's state, which starts from the estimate `guess` in the round `first_round`.

    `tag` marks the origins that the robot starts, and differs from every teammate's. If
    `recentre_ratio` is given, y is shifted back when w2 is that many times x, not at a fixed size.
    """

    def __init__(
        self,
        parameters: Parameters,
        guess: Array,
        tag: int,
        first_round: int,
        recentre_ratio: float | None = None,
    ) -> None:
        self.round, self.tag = first_round, tag
        self.x = np.array(guess, dtype=float)
        self.state = State(self.x, np.zeros(len(self.x)))
        self.y = output(parameters, self.state)
        self.origin = origin_id(first_round, tag)
        self.r: Array = np.zeros((0, len(self.x)))
        """Each in-neighbour's y in this round, heard or predicted, from this robot's origin."""
        self.memories: dict[int, EdgeMemory] = {}
        """The edge memory of each in-neighbour, in the order of the rows of `r`."""
        self.parameters, self._recentre_ratio = parameters, recentre_ratio
        self._recent_x = deque([self.x] * MAX_LATENESS, maxlen=MAX_LATENESS)

    def hear(self, j: int, packet: Packet) -> None:
        """Replace the prediction r_ij by j's packet, which is at most `MAX_LATENESS` rounds old."""
        y, origin = packet.y, packet.origin
        for k in range(self.round - packet.round):
            y = coast(self.parameters, y, self._recent_x[k])
        memory = self.memories.get(j)
        if memory is None:
            memory = self.memories[j] = EdgeMemory(len(self.r))
            self.r, self.origin = np.vstack([self.r, self.y]), origin_id(self.round, self.tag)
        if origin != memory.origin:
            memory.offset = self.r[memory.row] - y
            memory.origin, memory.fading = origin, OFFSET_FADE
        elif memory.fading and origin == self.origin:
            memory.offset = memory.offset * (1 - 1 / memory.fading)
            memory.fading -= 1
        self.r[memory.row] = y + memory.offset if memory.fading else y

    def step(
        self, a: Mapping[int, float], gradient: Callable[[Array], Array], lipschitz: float
    ) -> None:
        """Run one round with the edge weights `a`, and predict each memory's next value."""
        self._update_origin()
        v = self._laplacian(a)
        self.state, self.x = update(self.parameters, self.state, v, gradient, lipschitz)
        self.y = output(self.parameters, self.state)
        self._end_round()

    def hold(
        self, a: Mapping[int, float], gradient: Callable[[Array], Array], lipschitz: float
    ) -> None:
        """Run one round of bumpless transfer: keep x, and move y so that x is a fixed point.

        That needs v = -alpha grad f(x) / (zeta L), which a Jacobi iteration solves for y.
        """
        self._update_origin()
        v, parameters = self._laplacian(a), self.parameters
        wanted = -parameters.alpha / (parameters.zeta * lipschitz) * gradient(self.x)
        share = HOLD_RELAXATION / (sum(a[j] for j in self.memories) or math.inf)
        self.state = State(self.x + wanted, self.state.w2)
        self._set_y(coast(parameters, self.y + share * (wanted - v), self.x))
        self._end_round()

    def reconfigure(self, a: Mapping[int, float], parameters: Parameters) -> None:
        """Forget the links that have no weight in `a`, and go on with the gains `parameters`.

        At the optimum, v is proportional to alpha / zeta. Every robot rescales its own v by the
        change in that ratio, so that the new gains have their fixed point where the old ones did.
        """
        kept = {j: memory for j, memory in self.memories.items() if j in a}
        self.r = self.r[[memory.row for memory in kept.values()]]
        self.memories = {j: replace(kept[j], row=row) for row, j in enumerate(kept)}
        if parameters != self.parameters:
            before, self.parameters = self.parameters, parameters
            change = parameters.alpha / parameters.zeta * before.zeta / before.alpha - 1
            steps = change * (self.y - self.r)
            w1 = sum((a[j] * steps[m.row] for j, m in self.memories.items()), self.state.w1)
            self.state, self.r = State(w1, self.state.w2), self.r - steps
            self._set_y(self.y)
            self.skip(0)

    def skip(self, rounds: int) -> None:
        """Skip `rounds` ahead. That starts a new origin, and every offset must be found again."""
        self.round += rounds
        self.origin = origin_id(self.round, self.tag)
        for memory in self.memories.values():
            memory.origin = None

    def transform(self, linear: Callable[[Array], Array]) -> None:
        """Apply a linear change of variable to the whole state."""
        self.x, self.y, self.state = linear(self.x), linear(self.y), State(*map(linear, self.state))
        self._recent_x = deque(map(linear, self._recent_x), maxlen=MAX_LATENESS)
        for memory in self.memories.values():
            self.r[memory.row] = linear(self.r[memory.row])
            if isinstance(memory.offset, np.ndarray):
                memory.offset = linear(memory.offset)

    def has_diverged(self, limit: float) -> bool:
        """Return whether the size of w1 has reached `limit`, or is not a number."""
        return not _norm(self.state.w1) < limit

    def largest_difference(self) -> float:
        """Return the largest distance between this robot's y and one of its edge memories."""
        y = self.y.tolist()
        return max((math.dist(y, r) for r in self.r.tolist()), default=0.0)

    def _laplacian(self, a: Mapping[int, float]) -> Array:
        """Return v = sum_j a_ij (y - r_ij)."""
        v: Array = np.array([a[j] for j in self.memories]).dot(self.y - self.r)
        return v

    def _end_round(self) -> None:
        self._recent_x.appendleft(self.x)
        self.r = coast(self.parameters, self.r, self.x)
        self.round += 1

    def _update_origin(self) -> None:
        """Adopt the newest origin that has been heard, and start a new one if y has grown large."""
        for memory in self.memories.values():
            if memory.origin is not None and memory.origin > self.origin:
                self._shift(memory.origin, -memory.offset)
        old = self.round - origin_round(self.origin) >= MIN_ORIGIN_AGE
        ratio = self._recentre_ratio
        if old and _norm(self.state.w2) > (ratio * _norm(self.x) if ratio else RECENTRE_ABOVE):
            self._shift(origin_id(self.round, self.tag), -self.y)

    def _shift(self, origin: int, by: Array | float) -> None:
        self.origin, self.r = origin, self.r + by
        self._set_y(self.y + by)
        for memory in self.memories.values():
            memory.offset, memory.fading = memory.offset + by, OFFSET_FADE

    def _set_y(self, y: Array) -> None:
        """Choose w2 such that the output is `y`."""
        w1, parameters = self.state.w1, self.parameters
        self.y, self.state = y, State(w1, (y - parameters.delta * w1) / parameters.eta)


def _norm(vector: Array) -> float:
    """Return the Euclidean norm. For a short vector, this is quicker than any call to BLAS."""
    return math.hypot(*vector.tolist())
