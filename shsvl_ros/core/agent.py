"""One robot's side of the protocol, with no I/O and no clock.

The host passes in packets with `receive`, calls `step` when the round is over, and sends what that
returns. These hold between any two calls:

- A packet is used in its own round, or brought forward to the present one. Never early, nor twice.
- Only links within the team have a memory and a weight, and a team's weights are balanced.
- Whatever breaks the continuity of y starts a new frame: a new link, a jump in the round, a change
  of parameters, a restart, or the shift that keeps y small.
- No state has to start, or stay, anywhere in particular. That is what lets the swarm heal.
"""

from collections import deque
from random import Random

import numpy as np

from shsvl_ros.core.arrays import Array
from shsvl_ros.core.link import Link
from shsvl_ros.core.memory import Memory
from shsvl_ros.core.objectives import Objective
from shsvl_ros.core.pace import Pace
from shsvl_ros.core.packet import MAX_ROBOTS, MAX_ROUND, Packet
from shsvl_ros.core.team import team_of
from shsvl_ros.core.terms import Terms
from shsvl_ros.core.update import State, coast, output, update
from shsvl_ros.core.view import View

_MOST_LATE = 3
"""Rounds. An older packet does more harm than a lost one."""
_JUMP = 4
"""Rounds. A robot this far behind skips ahead; one that is nearer hurries."""
_VIEW_RESTS, _VIEW_DUE = 2, 12
"""Rounds. A changed view is acted on when it has rested, or else when it is due."""
_LARGE, _FRAME_LIFE = 2.0**20, 64
"""y is shifted back to zero when w2 is this large and its frame this many rounds old."""
_SETTLING = 10
_DIVERGED = 1e12


class Agent:
    """Robot number `robot`, whose cost is `weight` times `objective`. Both may be reassigned."""

    def __init__(self, terms: Terms, robot: int, objective: Objective, weight: float = 1.0) -> None:
        self.terms, self.robot, self.objective, self.weight = terms, robot, objective, weight
        self.round = 0
        self.links = {j: Link(terms.forget) for j in terms.graph.hears[robot]}
        self.pace = Pace(terms.rate)
        self.wait = self.pace.period
        """The seconds that the present round should last."""
        self.team = team_of(terms, 0, robot)
        self.steady_rounds = 0
        """Rounds since the team last changed or the state restarted."""
        self.restarts = 0
        """How often the state has diverged."""
        self._view = View(terms, robot)
        self._team_bits = self._unheeded = 0
        self._parameters = terms.tunings[self.team.rung].parameters
        self._restart()

    @property
    def in_company(self) -> bool:
        """Whether the estimate is a lasting team's, and not one robot's own opinion."""
        alone = len(self.team.robots) == 1 < self.terms.graph.size
        return not alone and self.steady_rounds >= _SETTLING

    def receive(self, sender: int, packet: Packet) -> None:
        """Take a packet from the in-neighbour `sender`."""
        if self.links[sender].accept(packet):
            self._view.read(sender, packet)

    def step(self) -> Packet:
        """End this round, which sets `estimate` and `wait`, and return the next round's packet."""
        self._regroup()
        # A robot keeps time with its team, or, until it has one, with anyone it hears.
        teammates = self.team.weights[self.robot]
        guides = {j: self.links[j] for j in teammates or self.links if self.links[j].up}
        lead = self._catch_up(guides)
        late = self._listen(guides)
        self._reframe()
        self._update()
        self.round += 1
        self.steady_rounds += 1
        if not self.state.w1.dot(self.state.w1) < _DIVERGED**2 or self.round >= MAX_ROUND:
            self.round %= MAX_ROUND
            self.restarts += 1
            self._restart()
        self.wait = self.pace.next(late, lead, [link.period for link in guides.values()])
        period = max(round(self.pace.period * 1e6), 1)
        return Packet(self.round, self._frame, self.team.rung, period, *self._view.write(), self._y)

    def scramble(self, random: Random, spread: float) -> None:
        """Move every number of the algorithm's state by a random amount, of about `spread`."""

        def noise() -> Array:
            return np.array([random.gauss(0, spread) for _ in self.estimate])

        self.state = State(self.state.w1 + noise(), self.state.w2 + noise())
        self._y = output(self._parameters, self.state)
        for memory in self.memories.values():
            memory.r = memory.r + noise()

    def _update(self) -> None:
        """Run one round of Algorithm 2, and predict each memory's next value."""
        parameters, y, a = self._parameters, self._y, self.team.weights[self.robot]
        v = np.zeros(len(y))
        for j, memory in self.memories.items():
            v += a[j] * (y - memory.r)
        self.state, x = update(parameters, self.state, v, self._gradient, self.terms.lipschitz)
        self.estimate, self._y = x, output(parameters, self.state)
        self._recent.appendleft(x)
        for memory in self.memories.values():
            memory.r = coast(parameters, memory.r, x)

    def _gradient(self, x: Array) -> Array:
        return self.weight * self.objective.gradient(x)

    def _restart(self) -> None:
        self.estimate = np.array(self.objective.guess(), dtype=float)
        self.state = State(self.estimate, np.zeros(len(self.estimate)))
        self.memories: dict[int, Memory] = {}
        self.steady_rounds = 0
        self._y = output(self._parameters, self.state)
        self._recent = deque([self.estimate] * _MOST_LATE, maxlen=_MOST_LATE)
        self._start_frame()

    def _regroup(self) -> None:
        """Drop silent links, and follow the view to a new team."""
        for link in self.links.values():
            link.age(self.wait)
        view = self._view
        view.update([j for j, link in self.links.items() if link.up])
        self._unheeded = self._unheeded + 1 if view.bits != self._team_bits else 0
        if not self._unheeded or (view.age < _VIEW_RESTS and self._unheeded < _VIEW_DUE):
            return
        team, self._team_bits = team_of(self.terms, view.bits, self.robot), view.bits
        if team.robots != self.team.robots:
            self.steady_rounds = 0
        if team.rung != self.team.rung:
            self._parameters = self.terms.tunings[team.rung].parameters
            self._set_y(self._y)
            self._break_continuity()
        self.team = team
        self.memories = {j: m for j, m in self.memories.items() if j in team.weights[self.robot]}

    def _catch_up(self, guides: dict[int, Link]) -> int:
        """Skip to the guides' latest round if it is far ahead, and return the lead that is left."""
        lead = max([link.newest or 0 for link in guides.values()], default=0) - self.round
        if lead < _JUMP:
            return lead
        self.round += lead
        self._break_continuity()
        return 0

    def _listen(self, guides: dict[int, Link]) -> int:
        """Put each new packet in its memory, and return how late the latest was."""
        parameters, teammates = self._parameters, self.team.weights[self.robot]
        latest = 0
        for j, link in self.links.items():
            packet = link.take(self.round)
            if packet is None or j not in guides:
                continue
            late = self.round - packet.round
            latest = max(latest, late)
            if j not in teammates or late > _MOST_LATE or packet.rung != self.team.rung:
                continue
            y = packet.y
            for k in range(late):
                y = coast(parameters, y, self._recent[k])
            if j not in self.memories:
                self.memories[j] = Memory(self._y)
                self._start_frame()
            self.memories[j].hear(y, packet.frame, self._frame)
        return latest

    def _reframe(self) -> None:
        """Adopt the newest frame heard, and start one at zero if y has grown large."""
        for memory in self.memories.values():
            if memory.frame is not None and memory.frame > self._frame:
                self._frame = memory.frame
                if memory.offset is not None:
                    self._shift(-memory.offset)
        old = self.round - self._frame // MAX_ROBOTS >= _FRAME_LIFE
        if old and self.state.w2.dot(self.state.w2) > _LARGE**2:
            self._start_frame()
            self._shift(-self._y)

    def _start_frame(self) -> None:
        self._frame = self.round * MAX_ROBOTS + self.robot

    def _break_continuity(self) -> None:
        self._start_frame()
        for memory in self.memories.values():
            memory.frame = None

    def _shift(self, by: Array) -> None:
        self._set_y(self._y + by)
        for memory in self.memories.values():
            memory.shift(by)

    def _set_y(self, y: Array) -> None:
        w1, parameters = self.state.w1, self._parameters
        self._y, self.state = y, State(w1, (y - parameters.delta * w1) / parameters.eta)
