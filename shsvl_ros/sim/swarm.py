"""The robots on a virtual network, each on a clock of its own."""

import heapq
from collections.abc import Iterator
from itertools import count
from random import Random

from shsvl_ros.core.agent import Agent
from shsvl_ros.core.packet import Message
from shsvl_ros.errors import InputError
from shsvl_ros.robot.robot import Robot
from shsvl_ros.robot.share import robot_of, rules_of, terms_of
from shsvl_ros.scenario.model import Scenario
from shsvl_ros.sim.floor import PERIOD, Floor

_FLOOR = -1
"""Stands for the floor among the robots that wait to be woken."""


class VirtualSwarm:
    """Carries messages, poses and time to a scenario's robots, deterministically for its seed.

    They stand on `floor`, and without one they only optimize. Robots start at random moments within
    the first round. Each one's clock runs fast or slow by up to the share `drift`.
    """

    def __init__(self, scenario: Scenario, drift: float = 0.0, floor: Floor | None = None) -> None:
        for spec in scenario.robots:
            if spec.awaits_pose and floor is None:
                raise InputError(
                    f"{spec.name} has no `start`, and no odometry to take one from; "
                    "give it a `start`, or add sim:=kinematic"
                )
        random, numbers = Random(f"{scenario.seed} clocks"), range(len(scenario.robots))
        self.scenario, self.floor, self.now = scenario, floor, 0.0
        self._terms, self._rules = terms_of(scenario), rules_of(scenario) if floor else None
        self._sessions = count(2**16)
        self.robots = [self._fresh_robot(i) for i in numbers]
        self.dead: set[int] = set()
        """The robots whose processes are not running. Add one to kill it."""
        self.hearers: list[list[int]] = [[] for _ in numbers]
        """Whom each robot's packets reach. Remove one to make a link fail one way."""
        for i, senders in enumerate(scenario.graph.hears):
            for j in senders:
                self.hearers[j].append(i)
        self._speeds = [1 + random.uniform(-drift, drift) for _ in numbers]
        self._wakes = sorted((random.random() / scenario.algorithm.rate, i) for i in numbers)
        if floor:
            heapq.heappush(self._wakes, (0.0, _FLOOR))

    @property
    def agents(self) -> dict[int, Agent]:
        """The agents of the robots that are present."""
        agents = (robot.rounds.agent for robot in self.robots)
        return {agent.robot: agent for agent in agents if agent and agent.robot not in self.dead}

    @property
    def parked(self) -> set[int]:
        """The robots that say they have parked."""
        pilots = {i: robot.body and robot.body.pilot for i, robot in enumerate(self.robots)}
        return {i for i, pilot in pilots.items() if pilot and pilot.state == "parked"} - self.dead

    def rounds(self, until: float) -> Iterator[Agent]:
        """Run to the time `until`, and yield each agent as it ends a round."""
        while self._wakes[0][0] <= until:
            self.now, number = self._wakes[0]
            agent = None
            if self.floor and number == _FLOOR:
                self.floor.look(self.now)
                due = self.now + PERIOD
            elif number in self.dead:
                due = self.now + PERIOD
            else:
                agent = self._wake(number)
                due = self.robots[number].due / self._speeds[number]
            heapq.heapreplace(self._wakes, (due, number))
            if agent:
                yield agent
        self.now = until

    def run(self, seconds: float) -> None:
        """Run on for `seconds`."""
        for _ in self.rounds(self.now + seconds):
            pass

    def send(self, sender: int, message: Message) -> None:
        """Publish the packet `message` in the name of robot `sender`."""
        for i in self.hearers[sender]:
            if i not in self.dead:
                self.robots[i].rounds.receive(self.now * self._speeds[i], sender, message)

    def broadcast(self, sender: int, beacon: bytes) -> None:
        """Publish the beacon of robot `sender`."""
        for i, robot in enumerate(self.robots):
            if i != sender and i not in self.dead:
                robot.receive_beacon(self.now * self._speeds[i], beacon)

    def freeze(self, robot: int, seconds: float) -> None:
        """Stop a robot's process for `seconds`, while its clock and its messages go on."""
        self._wakes = sorted((at + seconds * (i == robot), i) for at, i in self._wakes)

    def restart(self, robot: int) -> None:
        """Start a robot's process afresh, dead or alive. Its base stays where it is."""
        self.robots[robot] = self._fresh_robot(robot)
        self.dead.discard(robot)

    def _fresh_robot(self, number: int) -> Robot:
        rules = self._rules[number] if self._rules and self.scenario.needs_pose(number) else None
        return robot_of(self.scenario, self._terms, number, rules, next(self._sessions))

    def _wake(self, number: int) -> Agent | None:
        """Let a robot do what is due, and return its agent if that has ended a round."""
        robot, floor = self.robots[number], self.floor
        now = max(self.now * self._speeds[number], robot.due)
        if floor and robot.body and now >= robot.body.due:
            floor.sense(self.now, number, robot.body, now)
        packet, beacon, command, _ = robot.tick(now)
        if floor and command:
            floor.bases[number].obey(command)
        if beacon:
            self.broadcast(number, beacon)
        if packet:
            self.send(number, packet)
        return robot.rounds.agent if packet else None
