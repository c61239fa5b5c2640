"""An agent's rounds: messages and time go in, and one message a round comes out."""

from collections.abc import Iterable, Mapping
from random import Random
from typing import Any

from numpy.typing import ArrayLike

from shsvl_ros.core import hello
from shsvl_ros.core.agent import Agent
from shsvl_ros.core.channel import Channel, Network
from shsvl_ros.core.events import Event, Schedule
from shsvl_ros.core.hello import Hello
from shsvl_ros.core.objectives import Anchored, Objective
from shsvl_ros.core.packet import Message, Packet, Rejected
from shsvl_ros.core.terms import Terms
from shsvl_ros.core.trace import Trace

STRANGER = -1
"""Stands for the key of any robot that cannot be in the swarm."""
_SCRAMBLE_SPREAD = 100.0
_TIDYING = 5.0
"""Seconds after which what is kept for robots that have been forgotten goes too."""


class Rounds:
    """An agent, behind the scenario's network faults and subject to its events.

    `agent` is None while the robot is away, or `awaits_anchor`. `weight` may be reassigned. Robots
    are given by their keys.
    """

    def __init__(
        self,
        terms: Terms,
        robot: int,
        objective: Objective,
        weight: float,
        network: Network,
        events: Iterable[Event] = (),
        seed: int = 0,
        *,
        awaits_anchor: bool = False,
        session: int = 0,
        traces: Mapping[int, Trace] | None = None,
    ) -> None:
        self.terms, self.robot, self.objective, self.weight = terms, robot, objective, weight
        self.awaits_anchor = awaits_anchor
        self.channel = Channel[Packet](network, seed, robot, "link", traces)
        self.hellos = Channel[Hello](network, seed, robot, "hellos", traces)
        self.beacons = Channel[Any](network, seed, robot, "beacons", traces)
        self.positions: dict[int, complex] = {}
        """Where robots are, this one included, as far as `network.range` needs it."""
        self.agent: Agent | None = None
        self.due = 0.0
        """When `tick` next has work to do."""
        self.schedule = Schedule(events)
        self._random, self._session = Random(f"{seed} scramble {robot}"), session
        self._tidied = 0.0

    def move_anchor(self, anchor: ArrayLike) -> None:
        """Centre the robot's cost on `anchor`, if it is a cost that has one."""
        if isinstance(self.objective, Anchored):
            self.objective = self.objective.moved(anchor)
        self.awaits_anchor = False

    def reaches(self, sender: int, position: complex | None = None) -> bool:
        """Return whether no partition nor distance cuts off `sender`, who may give a `position`."""
        if reach := self.channel.network.range:
            if position is not None:
                self.positions[sender] = position
            here, there = self.positions.get(self.robot), self.positions.get(sender)
            if here is not None and there is not None and abs(here - there) > reach:
                return False
        return not self.schedule.separates(self.robot, sender)

    def receive(self, now: float, sender: int, message: Message) -> None:
        """Take a message from `sender`, whatever it holds, if the robot listens to it."""
        if self.agent is None or sender not in self.agent.links or not self.reaches(sender):
            return
        try:
            packet = self.terms.codec.decode(message)
        except Rejected as reason:
            self.agent.links[sender].reject(str(reason))
        else:
            self.channel.put(now, sender, packet, packet.round)

    def receive_hello(self, now: float, payload: bytes) -> None:
        """Take a hello, whatever it holds."""
        if self.agent and self.agent.choice and (heard := hello.decode(payload)):
            sender = self.terms.key(heard.name)
            sender = STRANGER if sender is None else sender
            if self.reaches(sender, None if sender == self.robot else heard.position):
                self.hellos.loss = self.channel.loss
                self.hellos.put(now, sender, heard, self.agent.round)

    def tick(self, now: float) -> tuple[Message | None, bytes | None]:
        """End the round if it is due, and return the packet and any hello to send."""
        if now < self.due:
            return None, None
        for event in self.schedule.advance(now):
            if self.robot in event.robots:
                self._undergo(event)
        packets, hellos = self.channel.take(now), self.hellos.take(now)
        if self.awaits_anchor or self.robot in self.schedule.absent:
            self.due = now + 1 / self.terms.rate
            return None, None
        if self.agent is None:
            self.agent = Agent(self.terms, self.robot, self.objective, self.weight, self._session)
        agent, choice = self.agent, self.agent.choice
        agent.objective, agent.weight = self.objective, self.weight
        for _, sender, packet in packets:
            agent.receive(sender, packet)
        if choice:
            for _, _, heard in hellos:
                choice.nearby.hear(heard)
        message = self.terms.codec.encode(agent.step())
        # Counting from when the round was due keeps the rate; a stall is not made up for.
        self.due = (self.due if now - self.due < agent.wait / 2 else now) + agent.wait
        if self.terms.open and now - self._tidied > _TIDYING:
            self._tidy(now, agent)
        return message, self._greeting(choice.hello) if choice and choice.hello else None

    def _greeting(self, own: Hello) -> bytes:
        ranged = self.channel.network.range
        return hello.encode(
            own._replace(position=self.positions.get(self.robot)) if ranged else own
        )

    def _tidy(self, now: float, agent: Agent) -> None:
        self._tidied = now
        self.positions = {j: at for j, at in self.positions.items() if j in agent.names}
        for channel in (self.channel, self.hellos, self.beacons):
            channel.keep(agent.names)

    def _undergo(self, event: Event) -> None:
        if event.do == "leave":
            self.agent = None
        elif event.do == "scramble" and self.agent is not None:
            self.agent.optimizer.scramble(self._random, _SCRAMBLE_SPREAD)
            self.agent.transfer.wake()
        if event.weight is not None:
            self.weight = event.weight
        if event.loss is not None:
            self.channel.loss = event.loss
        if event.anchor is not None:
            self.move_anchor(event.anchor)
