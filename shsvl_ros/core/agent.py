"""One robot's side of the protocol, with no I/O and no clock.

The host passes in packets with `receive`, calls `step` when the round is over, and sends what that
returns. These hold between any two calls:

- A packet is used in its own round, or brought forward to the present one. Never early, nor twice.
- Only links within the team have a memory and a weight, and a team's weights are balanced.
- y is compared only between robots that use the same parameters, and only within one frame.
- A robot drops no working link without which its sender would no longer reach it.
- No state has to start, or stay, anywhere in particular. That is what lets the swarm heal.
"""

from typing import TYPE_CHECKING

from shsvl_ros.core.admission import Admission
from shsvl_ros.core.arrays import Array
from shsvl_ros.core.edge_bits import EdgeBits
from shsvl_ros.core.gradient import Gradient
from shsvl_ros.core.graph import component
from shsvl_ros.core.link import Link
from shsvl_ros.core.objectives import Objective
from shsvl_ros.core.optimizer import MOST_LATE, Optimizer
from shsvl_ros.core.pace import Pace
from shsvl_ros.core.packet import MAX_ROBOTS, MAX_ROUND, Packet, Rejected
from shsvl_ros.core.team import team_of
from shsvl_ros.core.terms import Terms
from shsvl_ros.core.transfer import Transfer
from shsvl_ros.core.tuner import Tuner

if TYPE_CHECKING:
    from shsvl_ros.core.choice import Choice

# All in rounds.
_SKIP = 4
"""A robot this far behind skips ahead; one that is nearer hurries."""
_VIEW_RESTS, _VIEW_DUE = 2, 12
"""A changed view is acted on when it has rested, or else when it is due."""
_SETTLING = 10
_TURN = 8
"""Teammates take turns of this length, in which one alone may drop a link that works."""
_TOO_LATE = 3
"""Packets in a row that must be too late to use before their link counts for nothing."""


class Agent:
    """The robot whose key is `robot`, and whose cost is `weight` times `objective`.

    Those two may be reassigned. `session` must differ from that of every other process.
    """

    def __init__(
        self, terms: Terms, robot: int, objective: Objective, weight: float = 1.0, session: int = 0
    ) -> None:
        self.terms, self.robot, self.objective, self.weight = terms, robot, objective, weight
        self.names = dict(terms.listed) if terms.open else terms.listed
        """The robots that should be in the team, by key."""
        self.choice: Choice | None = None
        """What picks its links, unless the scenario does."""
        if terms.most_heard:
            from shsvl_ros.core import choice  # a robot with a fixed graph loads none of it

            self.choice = choice.Choice(terms, robot, session, self.names)
        self.view = self.choice.ledger if self.choice else EdgeBits(terms, robot)
        self.admission = self.choice.admission if self.choice else Admission(terms, self.view)
        self.links = {
            j: Link(terms.forget) for j in (() if self.choice else terms.graph.hears[robot])
        }
        """The robots that it listens to."""
        self.team = team_of(terms, self.view.hears, robot)
        self.tuner = Tuner(terms, self.team)
        self._cost = objective, weight
        self._start_afresh(0)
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
        self.fault: str | None = None
        """Why, if that is known."""
        self._acted_on, self._view_waited = self.view.hears, 0
        self._too_late: dict[int, int] = {}

    @property
    def round(self) -> int:
        """The present round."""
        return self.optimizer.round

    @property
    def estimate(self) -> Array:
        """The answer in the user's terms, as of the last round."""
        return self.readout.estimate

    @property
    def in_company(self) -> bool:
        """Whether the estimate is a lasting team's, and not one robot's own opinion."""
        alone = len(self.team.robots) == 1 and (self.terms.open or len(self.names) > 1)
        return not alone and self.readout.known and self.steady_rounds >= _SETTLING

    @property
    def unheeded(self) -> list[int]:
        """The teammates whose packets come, but too late to shape the estimate."""
        weights = self.team.weights[self.robot]
        return [j for j, count in self._too_late.items() if count >= _TOO_LATE and j in weights]

    def name_of(self, robot: int) -> str:
        """Return the name that goes with a key."""
        if name := self.names.get(robot):
            return name
        known = self.choice and self.choice.nearby.robots.get(robot)
        return known.hello.name if known else f"robot_{robot:08x}"

    def receive(self, sender: int, packet: Packet) -> None:
        """Take a packet from `sender`, if the robot listens to it."""
        link = self.links.get(sender)
        try:
            news = link and link.accept(packet) and self.view.read(sender, packet)
        except Rejected as reason:
            self.links[sender].reject(str(reason))
        else:
            if news and sender in self.team.weights[self.robot]:
                self._stir()

    def step(self) -> Packet:
        """End this round, which sets `estimate` and `wait`, and return the next round's packet."""
        self._tend_links()
        self._regroup()
        weights = self.team.weights[self.robot]
        # A robot keeps time with its team, or, until it has one, with anyone it uses.
        guides = {j: self.links[j] for j in self.admission.used if j in weights or not weights}
        lead = self._catch_up(guides)
        late = self._listen(guides)
        self.wait = self.pace.next(late, lead, [link.period for link in guides.values()])

        if self._cost != (self.objective, self.weight):
            self._cost = self.objective, self.weight
            self.readout.revise(*self._cost)
            self.transfer.wake()
        if self.transfer.rests():
            self.optimizer.rest(weights, self._gradient, self.terms.lipschitz)
        else:
            self.optimizer.step(weights, self._gradient, self.terms.lipschitz)
            self.readout.take(self.optimizer.x, self.tuner.rho)
        self.steady_rounds = 0 if self._too_late and self.unheeded else self.steady_rounds + 1
        if self.optimizer.diverged or self.round >= MAX_ROUND:
            self.fault = self._gradient.fault()
            self._start_afresh(self.round % MAX_ROUND)
            self.restarts += 1
            self.restarted_in, self.steady_rounds = self.round, 0

        own, period = self.optimizer, max(round(self.pace.period * 1e6), 1)
        return Packet(own.round, own.frame, self.tuner.rung, period, *self.view.write(), own.y)

    def _start_afresh(self, first_round: int) -> None:
        parameters = self.tuner.tuning.parameters
        self.readout = self.terms.encoding.readout(*self._cost)
        self._gradient = Gradient(self.readout)
        guess, kept = self.readout.cost[0].guess(), self.terms.encoding.rounds_kept
        self.optimizer = Optimizer(parameters, guess, self._tag(), first_round, kept)
        self.transfer = Transfer()

    def _tag(self) -> int:
        return self.team.robots.index(self.robot) % MAX_ROBOTS if self.terms.open else self.robot

    def _stir(self) -> None:
        remaining = self.readout.inner.surely_remaining
        self.transfer.stir(self.team.sigma, remaining, self.optimizer.tension)

    def _tend_links(self) -> None:
        """Drop silent links, judge the others, and bring the view up to date."""
        for link in self.links.values():
            link.age(self.wait)
        slot, into = divmod(self.round, _TURN)
        team = self.team.robots
        turn = not into and team[slot % len(team)] == self.robot and self.view.age >= _TURN - 2
        self.admission.update(self.links, team, turn)
        if self.choice:
            unchanged = self.admission.used == self.view.hears[self.robot]
            self.choice.step(self.links, turn and unchanged, self.team.sigma)
        self.view.update(self.admission.used, self.round)

    def _regroup(self) -> None:
        """Follow the view to a new team."""
        view, before = self.view, self.team
        if view.hears is self._acted_on:
            return
        self._stir()
        self._view_waited += 1
        # Where a link has failed, another may be about to take its place.
        if self._view_waited < _VIEW_DUE and (
            view.age < _VIEW_RESTS
            or not set(before.robots) <= set(component(view.hears, self.robot))
        ):
            return
        self.team = team = team_of(self.terms, view.hears, self.robot)
        self._acted_on, self._view_waited = view.hears, 0
        if team.robots == before.robots:
            self._stir()
        else:
            self.steady_rounds = 0
            self.transfer = Transfer()
            self.readout.forget_progress()
            self.optimizer.tag = self._tag()
            self._too_late = {j: n for j, n in self._too_late.items() if j in self.links}
            if self.choice:
                self.choice.ledger.team = team.weights
        self.tuner.regroup(team)
        self.optimizer.regroup(team.weights[self.robot], self.tuner.tuning.parameters)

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
        weights, present, latest = self.team.weights[self.robot], self.round, 0
        usable = {}
        for j, link in self.links.items():
            packet = link.take(present)
            if packet is None or j not in guides:
                continue
            late = present - packet.round
            latest = max(latest, late)
            if late > MOST_LATE:
                self._too_late[j] = self._too_late.get(j, 0) + 1
            elif j in weights:
                self._too_late.pop(j, None)
                usable[j] = packet
        if self.tuner.step(present, usable, guides.values() if weights else ()):
            self.optimizer.regroup(weights, self.tuner.tuning.parameters)
        for j, packet in usable.items():
            if self.tuner.matches(packet):
                self.optimizer.hear(j, packet)
        return latest
