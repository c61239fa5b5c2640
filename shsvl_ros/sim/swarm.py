"""The robots on a virtual network, each on a clock of its own."""

import heapq
from collections.abc import Iterator
from random import Random

from shsvl_ros.core.agent import Agent
from shsvl_ros.core.packet import Message
from shsvl_ros.errors import InputError
from shsvl_ros.scenario.model import Scenario
from shsvl_ros.scenario.share import rounds_of, terms_of


class VirtualSwarm:
    """Carries messages and time to a scenario's members, deterministically for its seed.

    Robots start at random moments within the first round. Each one's clock runs fast or slow by up
    to the share `drift`.
    """

    def __init__(self, scenario: Scenario, drift: float = 0.0) -> None:
        for robot in scenario.robots:
            if robot.awaits_pose:
                raise InputError(
                    f"{robot.name} has no `start`, and a simulation has no odometry to take one "
                    "from; give it a `start`"
                )
        terms, random = terms_of(scenario), Random(f"{scenario.seed} clocks")
        numbers = range(len(scenario.robots))
        self.now = 0.0
        self.members = [rounds_of(scenario, terms, i) for i in numbers]
        self.hearers: list[list[int]] = [[] for _ in numbers]
        """Whom each robot's messages reach. Remove one to make a link fail one way."""
        for i, senders in enumerate(scenario.graph.hears):
            for j in senders:
                self.hearers[j].append(i)
        self._speeds = [1 + random.uniform(-drift, drift) for _ in numbers]
        self._wakes = sorted((random.random() / terms.rate, i) for i in numbers)

    @property
    def agents(self) -> dict[int, Agent]:
        """The agents of the robots that are present."""
        return {member.robot: member.agent for member in self.members if member.agent}

    def rounds(self, until: float) -> Iterator[Agent]:
        """Run to the time `until`, and yield each agent as it ends a round."""
        while self._wakes[0][0] <= until:
            self.now, robot = self._wakes[0]
            member, speed = self.members[robot], self._speeds[robot]
            message = member.tick(max(self.now * speed, member.due))
            heapq.heapreplace(self._wakes, (member.due / speed, robot))
            if message and member.agent:
                self.send(robot, message)
                yield member.agent
        self.now = until

    def run(self, seconds: float) -> None:
        """Run on for `seconds`."""
        for _ in self.rounds(self.now + seconds):
            pass

    def send(self, sender: int, message: Message) -> None:
        """Publish `message` in the name of robot `sender`."""
        for i in self.hearers[sender]:
            self.members[i].receive(self.now * self._speeds[i], sender, message)

    def freeze(self, robot: int, seconds: float) -> None:
        """Stop a robot's process for `seconds`, while its clock and its messages go on."""
        self._wakes = sorted((at + seconds * (i == robot), i) for at, i in self._wakes)
