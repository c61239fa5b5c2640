"""One robot's side of the protocol, with no I/O and no clock.

The host passes in packets with `receive`, calls `step` when the round is over, and sends what that
returns. These hold between any two calls:

- A packet is used in its own round, or brought forward to the present one. Never early, nor twice.
- Only links within the team have a memory and a weight, and a team's weights are balanced.
- y is compared only between robots that use the same parameters, and only within one frame.
- No state has to start, or stay, anywhere in particular. That is what lets the swarm heal.
"""

from shsvl_ros.core.arrays import Array
from shsvl_ros.core.link import Link
from shsvl_ros.core.objectives import Objective
from shsvl_ros.core.optimizer import MOST_LATE, Optimizer
from shsvl_ros.core.pace import Pace
from shsvl_ros.core.packet import MAX_ROUND, Packet
from shsvl_ros.core.team import team_of
from shsvl_ros.core.terms import Terms
from shsvl_ros.core.view import View

# All in rounds.
_SKIP = 4
"""A robot this far behind skips ahead; one that is nearer hurries."""
_VIEW_RESTS, _VIEW_DUE = 2, 12
"""A changed view is acted on when it has rested, or else when it is due."""
_SETTLING = 10
_TOO_LATE = 3
"""Packets in a row that must be too late to use before their link counts for nothing."""


class Agent:
    """Robot number `robot`, whose cost is `weight` times `objective`. Both may be reassigned."""

    def __init__(self, terms: Terms, robot: int, objective: Objective, weight: float = 1.0) -> None:
        self.terms, self.robot, self.objective, self.weight = terms, robot, objective, weight
        self.links = {j: Link(terms.forget) for j in terms.graph.hears[robot]}
        self.team = team_of(terms, 0, robot)
        self.optimizer = self._fresh_optimizer(0)
        self.pace = Pace(terms.rate)
        self.wait = self.pace.period
        """The seconds that the present round should last."""
        self.steady_rounds = 0
        """Rounds since the team's robots changed, rounds were skipped, the state restarted or a
        link was `unheeded`."""
        self.restarts = 0
        """How often the state has diverged."""
        self.restarted_in = 0
        """The round in which it last did."""
        self._view = View(terms, robot)
        self._team_view = self._view_waited = 0
        self._too_late: dict[int, int] = {}

    @property
    def round(self) -> int:
        """The present round."""
        return self.optimizer.round

    @property
    def estimate(self) -> Array:
        """x_i, as of the last round."""
        return self.optimizer.x

    @property
    def in_company(self) -> bool:
        """Whether the estimate is a lasting team's, and not one robot's own opinion."""
        alone = len(self.team.robots) == 1 < self.terms.graph.size
        return not alone and self.steady_rounds >= _SETTLING

    @property
    def unheeded(self) -> list[int]:
        """The teammates whose packets come, but too late to shape the estimate."""
        weights = self.team.weights[self.robot]
        return [j for j, count in self._too_late.items() if count >= _TOO_LATE and j in weights]

    def receive(self, sender: int, packet: Packet) -> None:
        """Take a packet from the in-neighbour `sender`."""
        if self.links[sender].accept(packet):
            self._view.read(sender, packet)

    def step(self) -> Packet:
        """End this round, which sets `estimate` and `wait`, and return the next round's packet."""
        self._regroup()
        weights = self.team.weights[self.robot]
        # A robot keeps time with its team, or, until it has one, with anyone it hears.
        guides = {j: self.links[j] for j in weights or self.links if self.links[j].up}
        lead = self._catch_up(guides)
        late = self._listen(guides)
        self.wait = self.pace.next(late, lead, [link.period for link in guides.values()])

        self.optimizer.step(weights, self._gradient, self.terms.lipschitz)
        self.steady_rounds = 0 if self._too_late and self.unheeded else self.steady_rounds + 1
        if self.optimizer.diverged or self.round >= MAX_ROUND:
            self.optimizer = self._fresh_optimizer(self.round % MAX_ROUND)
            self.restarts += 1
            self.restarted_in, self.steady_rounds = self.round, 0

        own, period = self.optimizer, max(round(self.pace.period * 1e6), 1)
        return Packet(own.round, own.frame, self.team.rung, period, *self._view.write(), own.y)

    def _gradient(self, x: Array) -> Array:
        return self.weight * self.objective.gradient(x)

    def _fresh_optimizer(self, first_round: int) -> Optimizer:
        parameters = self.terms.tunings[self.team.rung].parameters
        return Optimizer(parameters, self.objective.guess(), self.robot, first_round)

    def _regroup(self) -> None:
        """Drop silent links, and follow the view to a new team."""
        for link in self.links.values():
            link.age(self.wait)
        view = self._view
        view.update([j for j, link in self.links.items() if link.up])
        self._view_waited = self._view_waited + 1 if view.bits != self._team_view else 0
        if not self._view_waited or (view.age < _VIEW_RESTS and self._view_waited < _VIEW_DUE):
            return
        team = team_of(self.terms, view.bits, self.robot)
        if team.robots != self.team.robots:
            self.steady_rounds = 0
        self.team, self._team_view, self._view_waited = team, view.bits, 0
        self.optimizer.regroup(team.weights[self.robot], self.terms.tunings[team.rung].parameters)

    def _catch_up(self, guides: dict[int, Link]) -> int:
        """Skip to the guides' latest round if it is far ahead, and return the lead that is left."""
        lead = max([link.newest or 0 for link in guides.values()], default=0) - self.round
        if lead < _SKIP:
            return lead
        # Our next packet then ties with the latest. If it passed it, skips could feed each other.
        self.optimizer.skip(lead - 1)
        self.steady_rounds = 0
        return 1

    def _listen(self, guides: dict[int, Link]) -> int:
        """Give the optimizer each packet it can use, and return how late the latest guide's was."""
        team, present, latest = self.team, self.round, 0
        for j, link in self.links.items():
            packet = link.take(present)
            if packet is None or j not in guides:
                continue
            late = present - packet.round
            latest = max(latest, late)
            if late > MOST_LATE:
                self._too_late[j] = self._too_late.get(j, 0) + 1
            elif j in team.weights[self.robot] and packet.rung == team.rung:
                self._too_late.pop(j, None)
                self.optimizer.hear(j, packet)
        return latest
