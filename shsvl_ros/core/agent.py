"""One robot's side of the protocol, with no I/O and no clock.

The host passes in packets with `receive`, calls `step` when the round is over, and sends the packet
that `step` returns. One step does the following:

1. The topology judges the links, and updates the robot's view of the graph.
2. If the view has changed, the robot takes its new team, with that team's weights and gains.
3. Each usable packet replaces the prediction in its edge memory.
4. The optimizer runs one round, and the readout turns its result into the estimate.

No state has to start, or stay, anywhere in particular. That is what lets the swarm heal.
docs/design/protocol.md lists the invariants.
"""

from shsvl_ros.common.arrays import Array
from shsvl_ros.common.transitions import TransitionLog
from shsvl_ros.core.config import SwarmConfig
from shsvl_ros.core.graph.digraph import component
from shsvl_ros.core.graph.team import Team, team_of
from shsvl_ros.core.links.constants import MIN_SKIP
from shsvl_ros.core.links.link import Link
from shsvl_ros.core.links.round_timer import RoundTimer
from shsvl_ros.core.objectives import Objective
from shsvl_ros.core.objectives.gradient import CheckedGradient
from shsvl_ros.core.shsvl.constants import MAX_LATENESS, STATE_LIMIT
from shsvl_ros.core.shsvl.optimizer import Optimizer
from shsvl_ros.core.shsvl.transfer import BumplessTransfer
from shsvl_ros.core.topology.factory import make_topology
from shsvl_ros.core.wire.packet import MAX_ROUND, Packet

_VIEW_DEBOUNCE = 2
"""Rounds for which a changed view must last before it is acted on, since changes come in runs."""
_VIEW_DEADLINE = 12
"""Rounds after which it is acted on regardless. A teammate is given up only then, in case another
link takes over from the one that has failed."""
_STABLE_TEAM = 10
"""Rounds for which a team must last before its estimate is more than one robot's opinion."""
_LATE_PACKETS = 3
"""Packets in a row that must be too late to use before their link counts for nothing."""


class Agent:
    """The robot whose key is `robot`, and whose cost is `weight` times `objective`.

    The cost may be reassigned. `session` must differ from that of every other process.
    """

    def __init__(
        self,
        config: SwarmConfig,
        robot: int,
        objective: Objective,
        weight: float = 1.0,
        session: int = 0,
    ) -> None:
        self.config, self.robot, self.objective, self.weight = config, robot, objective, weight
        self._log = TransitionLog(config.listed[robot])
        self.topology = make_topology(config, robot, session, self._log)
        self._team_view, self._rounds_pending = self.topology.view.hears, 0
        self.team = team_of(self._team_view, robot, config.graph.weight)
        self.gains = config.make_gains(self._log)
        self.gains.regroup(self.team)
        self._cost = objective, weight
        self._start_optimizer(0)
        self.timer = RoundTimer(config.rate)
        self.wait = self.timer.period
        """The seconds that the present round should last."""
        self.stable_rounds = 0
        """Rounds since the last meeting, change of team, skip, restart, or link that was late."""
        self.restarts = 0
        """How often the state has diverged."""
        self.restarted_in = 0
        """The round in which it last did."""
        self.fault: str | None = None
        """The cause of that, if it is known."""
        self._late_packets: dict[int, int] = {}

    @property
    def round(self) -> int:
        """The present round."""
        return self.optimizer.round

    @property
    def estimate(self) -> Array:
        """The answer in the user's variables, as of the last round."""
        return self.readout.estimate

    @property
    def is_alone(self) -> bool:
        """Whether the robot has no teammate, though it expects some."""
        return len(self.team.robots) == 1 and self.topology.expects_teammates

    @property
    def has_stable_team(self) -> bool:
        """Whether the robot's team has lasted, and is more than itself if it expects teammates."""
        return not self.is_alone and self.stable_rounds >= _STABLE_TEAM

    @property
    def has_team_estimate(self) -> bool:
        """Whether the estimate is that of a lasting team, and not one robot's own opinion."""
        return self.has_stable_team and self.readout.known

    @property
    def late_senders(self) -> list[int]:
        """The teammates whose packets come, but too late to be used."""
        weights = self.team.weights[self.robot]
        return [j for j, n in self._late_packets.items() if n >= _LATE_PACKETS and j in weights]

    @property
    def silent_senders(self) -> list[int]:
        """The teammates whose links still count in the team's graph, but have fallen silent."""
        links = self.topology.links
        return [j for j in self.team.weights[self.robot] if j not in links or links[j].is_silent]

    def receive(self, sender: int, packet: Packet) -> None:
        """Take a packet from `sender`, if the robot listens to it."""
        if self.topology.receive(sender, packet) and sender in self.team.weights[self.robot]:
            self._expect_graph_change()

    def step(self) -> Packet:
        """End this round, which sets `estimate` and `wait`, and return the next round's packet."""
        topology, number = self.topology, self.round
        self._log.round = number
        topology.step(number, self.wait, self.team)
        self._follow_view()
        weights = self.team.weights[self.robot]
        # A robot keeps time with its team or, until it has one, with every link that it uses.
        used = topology.admission.used
        timekeepers = {j: topology.links[j] for j in used if j in weights or not weights}
        lead = self._catch_up(timekeepers)
        late = self._use_packets(timekeepers)
        self.wait = self.timer.next(late, lead, [link.period for link in timekeepers.values()])
        self._optimize(weights)
        own, period = self.optimizer, max(round(self.timer.period * 1e6), 1)
        return Packet(own.round, own.origin, self.gains.id, period, *topology.write_pages(), own.y)

    def distrust_estimate(self) -> None:
        """Judge the estimate afresh, as after a change of team, because the optimum has moved."""
        self.stable_rounds, self.transfer = 0, BumplessTransfer()
        self.readout.reset_monitors()

    def _follow_view(self) -> None:
        """Take the team that the view shows, once a change in the view has lasted."""
        view = self.topology.view
        if view.hears is self._team_view:
            return
        self._expect_graph_change()
        self._rounds_pending += 1
        if self._rounds_pending >= _VIEW_DEADLINE or (
            view.age >= _VIEW_DEBOUNCE
            and set(self.team.robots) <= set(component(view.hears, self.robot))
        ):
            self._team_view, self._rounds_pending = view.hears, 0
            self._join(team_of(view.hears, self.robot, self.config.graph.weight))

    def _join(self, team: Team) -> None:
        same_robots, self.team = team.robots == self.team.robots, team
        if same_robots:
            self._expect_graph_change()
        else:
            self.distrust_estimate()
            self.optimizer.tag = self.topology.origin_tag(team)
        self.gains.regroup(team)
        self.optimizer.reconfigure(team.weights[self.robot], self.gains.tuning.parameters)

    def _expect_graph_change(self) -> None:
        """Hold an estimate that has settled, because some link has changed or is about to."""
        if self.transfer.is_worthwhile(self.optimizer.largest_difference()):
            self.transfer.begin(self.team.sigma)

    def _catch_up(self, timekeepers: dict[int, Link]) -> int:
        """Skip to the latest round of these links if it is far ahead. Return the remaining lead."""
        lead = max([link.newest or 0 for link in timekeepers.values()] or [0]) - self.round
        if lead < MIN_SKIP:
            return lead
        # The next packet then ties with the latest. If it passed it, skips could feed each other.
        self.optimizer.skip(lead - 1)
        self.optimizer.transform(lambda z: self.config.reformulation.renumbered(z, lead - 1))
        self.stable_rounds = 0
        return 1

    def _use_packets(self, timekeepers: dict[int, Link]) -> int:
        """Give the optimizer each usable packet. Return the worst lateness among `timekeepers`."""
        weights, present, worst = self.team.weights[self.robot], self.round, 0
        usable = {}
        if self._late_packets:
            self._late_packets = {j: n for j, n in self._late_packets.items() if j in timekeepers}
        for j, link in self.topology.links.items():
            packet = link.take(present)
            if packet is None or j not in timekeepers:
                continue
            if (late := present - packet.round) > worst:
                worst = late
            if late > MAX_LATENESS:
                self._late_packets[j] = self._late_packets.get(j, 0) + 1
                continue
            self._late_packets.pop(j, None)
            if j in weights:
                usable[j] = packet
        if self.gains.step(present, usable, timekeepers.values() if weights else ()):
            self.optimizer.reconfigure(weights, self.gains.tuning.parameters)
        for j, packet in usable.items():
            if self.gains.matches(packet.gain_id):
                self.optimizer.hear(j, packet)
        return worst

    def _optimize(self, weights: dict[int, float]) -> None:
        """Run one round of the algorithm or of bumpless transfer, and restart if it diverges."""
        if self._cost != (self.objective, self.weight):
            self._cost = self.objective, self.weight
            self.readout.set_cost(*self._cost)
            self.transfer.cancel()
        self._gradient.cost = self.readout.cost
        if self.transfer.step():
            self.optimizer.hold(weights, self._gradient, self.config.lipschitz)
        else:
            self.optimizer.step(weights, self._gradient, self.config.lipschitz)
            robots = self.team.robots
            self.readout.census = len(robots) if robots[0] == self.robot else 0
            self.readout.read(self.optimizer.x, self.gains.rho)
            self.transfer.monitor.observe(self.optimizer.x, self.gains.rho)
        self.stable_rounds = (
            0 if self._late_packets and self.late_senders else self.stable_rounds + 1
        )
        if self.optimizer.has_diverged(STATE_LIMIT * self.config.scale) or self.round >= MAX_ROUND:
            self.fault = self._gradient.fault()
            self._start_optimizer(self.round % MAX_ROUND)
            self.restarts += 1
            self.restarted_in, self.stable_rounds = self.round, 0

    def _start_optimizer(self, first_round: int) -> None:
        reformulation, parameters = self.config.reformulation, self.gains.tuning.parameters
        self.readout = reformulation.readout(*self._cost)
        self._gradient = CheckedGradient(self.readout.cost)
        guess, tag = self.readout.cost[0].guess(), self.topology.origin_tag(self.team)
        self.optimizer = Optimizer(
            parameters, guess, tag, first_round, reformulation.recentre_ratio
        )
        self.transfer = BumplessTransfer()
