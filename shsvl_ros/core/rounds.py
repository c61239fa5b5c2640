"""An agent's rounds: messages and time go in, and one message a round comes out."""

from collections.abc import Iterable
from random import Random

from numpy.typing import ArrayLike

from shsvl_ros.core.agent import Agent
from shsvl_ros.core.channel import Channel, Network
from shsvl_ros.core.events import Event, Schedule
from shsvl_ros.core.objectives import Anchored, Objective
from shsvl_ros.core.packet import Message, Packet, Rejected
from shsvl_ros.core.terms import Terms

_SCRAMBLE_SPREAD = 100.0


class Rounds:
    """An agent, behind the scenario's network faults and subject to its events.

    `agent` is None while the robot is away, or `awaits_anchor`. `weight` may be reassigned.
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
        awaits_anchor: bool = False,
    ) -> None:
        self.terms, self.robot, self.objective, self.weight = terms, robot, objective, weight
        self.awaits_anchor = awaits_anchor
        self.channel = Channel[Packet](network, seed, robot)
        self.agent: Agent | None = None
        self.due = 0.0
        """When `tick` next has work to do."""
        self.schedule = Schedule(events)
        self._random = Random(f"{seed} scramble {robot}")

    def move_anchor(self, anchor: ArrayLike) -> None:
        """Centre the robot's cost on `anchor`, if it is a cost that has one."""
        if isinstance(self.objective, Anchored):
            self.objective = self.objective.moved(anchor)
        self.awaits_anchor = False

    def receive(self, now: float, sender: int, message: Message) -> None:
        """Take a message from the in-neighbour `sender`, whatever it holds."""
        if self.agent is None or self.schedule.separates(self.robot, sender):
            return
        try:
            packet = self.terms.codec.decode(message)
        except Rejected as reason:
            self.agent.links[sender].reject(str(reason))
        else:
            self.channel.put(now, sender, packet, packet.round)

    def tick(self, now: float) -> Message | None:
        """End the round if it is due, and return the message to send."""
        if now < self.due:
            return None
        for event in self.schedule.advance(now):
            if self.robot in event.robots:
                self._undergo(event)
        arrived = self.channel.take(now)
        if self.awaits_anchor or self.robot in self.schedule.absent:
            self.due = now + 1 / self.terms.rate
            return None
        if self.agent is None:
            self.agent = Agent(self.terms, self.robot, self.objective)
        agent = self.agent
        agent.objective, agent.weight = self.objective, self.weight
        for _, sender, packet in arrived:
            agent.receive(sender, packet)
        message = self.terms.codec.encode(agent.step())
        # Counting from when the round was due keeps the rate; a stall is not made up for.
        self.due = (self.due if now - self.due < agent.wait / 2 else now) + agent.wait
        return message

    def _undergo(self, event: Event) -> None:
        if event.do == "leave":
            self.agent = None
        elif event.do == "scramble" and self.agent is not None:
            self.agent.optimizer.scramble(self._random, _SCRAMBLE_SPREAD)
        if event.weight is not None:
            self.weight = event.weight
        if event.loss is not None:
            self.channel.loss = event.loss
        if event.anchor is not None:
            self.move_anchor(event.anchor)
