"""One robot's state in Algorithm 2, and the frame that it is measured in.

y grows by eta * x each round, and only differences of y matter. A *frame* is a choice of origin for
y. Robots that have been apart have different origins, and taking the gap for a disagreement would
throw estimates kilometres away. So each packet names its frame, and four rules hold:

- Whatever breaks the continuity of y starts a new frame: a new link, a skipped round, a change of
  parameters, a restart, or the shift that keeps y small.
- When a link changes frame, its packet is taken to be what its memory predicted, and the gap is
  kept as the link's offset. A link with no memory is taken to agree with us.
- The newest frame wins. To adopt it, a robot shifts its own y and every memory by that offset.
- A link in our own frame loses its offset, a little with each packet so that no estimate leaps.
  Once a team has one frame and that is done, it runs Algorithm 2 exactly.

At the optimum the prediction is exact, and a change of frame disturbs nothing.
"""

import math
from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from random import Random

import numpy as np

from shsvl_ros.core.arrays import Array
from shsvl_ros.core.packet import MAX_ROBOTS, Packet
from shsvl_ros.core.update import Parameters, State, coast, output, update

MOST_LATE = 3
"""Rounds. An older packet does more harm than a lost one."""
_LARGE, _FRAME_LIFE = 2.0**20, 64
"""y is shifted back to zero when w2 is this large and its frame this many rounds old."""
_EASING = 12
"""Packets over which an offset is given up."""
_RELAXATION = 0.8
_DIVERGED = 1e12


@dataclass
class _Memory:
    r: Array
    """r_ij: j's y in this round, heard or predicted, in our frame."""
    frame: int | None = None
    """The frame of j's packets."""
    offset: Array | float = 0.0
    """What brings them into ours."""
    easing: int = 0
    """The packets left until the offset is gone; 0 when there is none."""


class Optimizer:
    """A robot's state, starting from the estimate `guess` in round `first`.

    `tag` marks the frames that it starts. It is below `MAX_ROBOTS`, and no teammate's is the same.
    With `kept`, y is shifted back when w2 is so many times x, and not at a fixed size.
    """

    def __init__(
        self, parameters: Parameters, guess: Array, tag: int, first: int, kept: float | None = None
    ) -> None:
        self.round, self._kept = first, kept
        self.x = np.array(guess, dtype=float)
        self.state = State(self.x, np.zeros(len(self.x)))
        self.y = output(parameters, self.state)
        self._parameters, self.tag = parameters, tag
        self.frame = self._new_frame()
        self._memories: dict[int, _Memory] = {}
        self._recent_x = deque([self.x] * MOST_LATE, maxlen=MOST_LATE)

    @property
    def diverged(self) -> bool:
        """Whether the state is absurdly large, or not a number."""
        return not self.state.w1.dot(self.state.w1) < _DIVERGED**2

    def tension(self) -> float:
        """Return the largest difference between y and a memory."""
        return max((math.dist(self.y, m.r) for m in self._memories.values()), default=0.0)

    def hear(self, j: int, packet: Packet) -> None:
        """Put j's packet, of this round or up to `MOST_LATE` before, in place of its prediction."""
        y = packet.y
        for k in range(self.round - packet.round):
            y = coast(self._parameters, y, self._recent_x[k])
        memory = self._memories.get(j)
        if memory is None:
            memory = self._memories[j] = _Memory(self.y)
            self.frame = self._new_frame()
        if packet.frame != memory.frame:
            memory.frame, memory.offset, memory.easing = packet.frame, memory.r - y, _EASING
        elif memory.easing and packet.frame == self.frame:
            memory.offset = memory.offset * (1 - 1 / memory.easing)
            memory.easing -= 1
        memory.r = y + memory.offset if memory.easing else y

    def step(
        self, a: Mapping[int, float], gradient: Callable[[Array], Array], lipschitz: float
    ) -> None:
        """Run one round with the edge weights `a`, and predict each memory's next value."""
        v = self._disagreement(a)
        self.state, self.x = update(self._parameters, self.state, v, gradient, lipschitz)
        self.y = output(self._parameters, self.state)
        self._advance()

    def rest(
        self, a: Mapping[int, float], gradient: Callable[[Array], Array], lipschitz: float
    ) -> None:
        """Pass a round in which x stays, and y moves towards where x would be a fixed point."""
        v, parameters = self._disagreement(a), self._parameters
        wanted = -parameters.alpha / (parameters.zeta * lipschitz) * gradient(self.x)
        share = _RELAXATION / (sum(a[j] for j in self._memories) or math.inf)
        self.state = State(self.x + wanted, self.state.w2)
        self._set_y(coast(parameters, self.y + share * (wanted - v), self.x))
        self._advance()

    def regroup(self, a: Mapping[int, float], parameters: Parameters) -> None:
        """Forget the links that have no weight in `a`, and go on with `parameters`.

        At the optimum, v is in proportion to alpha / zeta. Every robot scales its own to suit, so
        that other parameters find their fixed point where the last left theirs.
        """
        self._memories = {j: memory for j, memory in self._memories.items() if j in a}
        if parameters != self._parameters:
            before, self._parameters = self._parameters, parameters
            change = parameters.alpha / parameters.zeta * before.zeta / before.alpha - 1
            w1 = self.state.w1
            for j, memory in self._memories.items():
                step = change * (self.y - memory.r)
                w1, memory.r = w1 + a[j] * step, memory.r - step
            self.state = State(w1, self.state.w2)
            self._set_y(self.y)
            self.skip(0)

    def skip(self, rounds: int) -> None:
        """Skip `rounds` ahead, after which no link's offset holds any more."""
        self.round += rounds
        self.frame = self._new_frame()
        for memory in self._memories.values():
            memory.frame = None

    def scramble(self, random: Random, spread: float) -> None:
        """Move w1, w2 and every memory by random amounts, of about `spread`."""

        def noisy(value: Array) -> Array:
            return value + np.array([random.gauss(0, spread) for _ in value])

        self.state = State(*map(noisy, self.state))
        self.y = output(self._parameters, self.state)
        for memory in self._memories.values():
            memory.r = noisy(memory.r)

    def _disagreement(self, a: Mapping[int, float]) -> Array:
        """Return v, in the newest frame."""
        self._reframe()
        v = np.zeros(len(self.y))
        for j, memory in self._memories.items():
            v += a[j] * (self.y - memory.r)
        return v

    def _advance(self) -> None:
        self._recent_x.appendleft(self.x)
        drift = coast(self._parameters, 0.0, self.x)
        for memory in self._memories.values():
            memory.r = memory.r + drift
        self.round += 1

    def _new_frame(self) -> int:
        return self.round * MAX_ROBOTS + self.tag  # later rounds win, and no two robots tie

    def _reframe(self) -> None:
        """Adopt the newest frame heard, and start one at zero if y has grown large."""
        for memory in self._memories.values():
            if memory.frame is not None and memory.frame > self.frame:
                self._shift(memory.frame, -memory.offset)
        old = self.round - self.frame // MAX_ROBOTS >= _FRAME_LIFE
        most = self._kept**2 * self.x.dot(self.x) if self._kept else _LARGE**2
        if old and self.state.w2.dot(self.state.w2) > most:
            self._shift(self._new_frame(), -self.y)

    def _shift(self, frame: int, by: Array | float) -> None:
        self.frame = frame
        self._set_y(self.y + by)
        for memory in self._memories.values():
            memory.r, memory.offset, memory.easing = memory.r + by, memory.offset + by, _EASING

    def _set_y(self, y: Array) -> None:
        w1, parameters = self.state.w1, self._parameters
        self.y, self.state = y, State(w1, (y - parameters.delta * w1) / parameters.eta)
