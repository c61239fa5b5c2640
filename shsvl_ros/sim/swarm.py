"""The robots on a virtual network, each on a clock of its own."""

import heapq
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import count, cycle
from random import Random

from shsvl_ros.core.agent import Agent
from shsvl_ros.core.tracking.screening import Sighting
from shsvl_ros.core.wire.packet import Message, Packet, Rejected
from shsvl_ros.drive.states import State
from shsvl_ros.errors import InputError
from shsvl_ros.robot.robot import Robot
from shsvl_ros.robot.share import config_of, robot_of, rules_of
from shsvl_ros.scenario.joining import require_robots
from shsvl_ros.scenario.model import Scenario
from shsvl_ros.sim.floor import PERIOD, Floor
from shsvl_ros.sim.target import VirtualTarget

_FLOOR, _TARGET = -1, -2
"""The robot numbers that stand in the event queue for the floor's contact check, and for the next
robot's look at the target."""


class VirtualSwarm:
    """Carries messages, poses and time to a scenario's robots, deterministically for its seed.

    They stand on `floor`, and without one they only optimize. Robots start at random moments within
    the first round. Each one's clock runs fast or slow by up to the share `drift`.
    """

    def __init__(self, scenario: Scenario, drift: float = 0.0, floor: Floor | None = None) -> None:
        require_robots(scenario)
        for spec in scenario.robots:
            if spec.awaits_pose and floor is None:
                raise InputError(
                    f"{spec.name} has no `start`, and no odometry to take one from; "
                    "give it a `start`, or add sim:=kinematic"
                )
        random, numbers = Random(f"{scenario.seed} clocks"), range(len(scenario.robots))
        self.scenario, self.floor, self.now = scenario, floor, 0.0
        self._config, self._rules = config_of(scenario), rules_of(scenario) if floor else None
        # The swarm applies the radio range by true positions, so the robots must not apply it too.
        self._shared = replace(scenario, network=replace(scenario.network, range=None))
        self._positions = list(scenario.positions.values())
        self._near: dict[int, set[int]] = {}
        self._sessions = count(2**16 + Random(f"{scenario.seed} sessions").getrandbits(30))
        self.robots = [self._fresh_robot(i) for i in numbers]
        self._inboxes: list[list[tuple[float, int, Message | Packet]]] = [[] for _ in numbers]
        self.dead: set[int] = set()
        """The robots whose processes are not running. Add one to kill it."""
        self.hearers: list[list[int]] = [[] for _ in numbers]
        """The robots that each robot's packets and hellos reach. Remove one to cut a link one
        way."""
        for i, senders in enumerate(scenario.may_hear):
            for j in senders:
                self.hearers[j].append(i)
        self._speeds = [1 + random.uniform(-drift, drift) for _ in numbers]
        self._wakes = sorted((random.random() / scenario.algorithm.rate, i) for i in numbers)
        if floor:
            heapq.heappush(self._wakes, (0.0, _FLOOR))
        self.target = None
        """The simulated target, if the robots track one."""
        if scenario.tracking and scenario.simulator.target:
            self.target = VirtualTarget(scenario, scenario.simulator.target)
            self._lookers = cycle(numbers)
            heapq.heappush(self._wakes, (0.0, _TARGET))

    @property
    def agents(self) -> dict[int, Agent]:
        """The agents of the robots that are present."""
        agents = enumerate(robot.agent for robot in self.robots)
        return {i: agent for i, agent in agents if agent and i not in self.dead}

    @property
    def parked(self) -> set[int]:
        """The robots that say they have parked."""
        navigators = (robot.body and robot.body.navigator for robot in self.robots)
        return {i for i, n in enumerate(navigators) if n and n.state is State.PARKED} - self.dead

    def rounds(self, until: float) -> Iterator[tuple[int, Agent]]:
        """Run to the time `until`, and yield each robot and its agent as it ends a round."""
        while self._wakes[0][0] <= until:
            self.now, number = self._wakes[0]
            agent = None
            if self.floor and number == _FLOOR:
                self.floor.look(self.now)
                positions = [base.pose.position for base in self.floor.bases]
                if positions != self._positions:
                    self._positions, self._near = positions, {}
                due = self.now + PERIOD
            elif self.target and number == _TARGET:
                self._look(self.target, next(self._lookers))
                due = self.now + self.target.period / len(self.robots)
            elif number in self.dead:
                due = self.now + PERIOD
            else:
                agent = self._wake(number)
                due = self.robots[number].due / self._speeds[number]
            heapq.heapreplace(self._wakes, (due, number))
            if agent:
                yield number, agent
        self.now = until

    def run(self, seconds: float) -> None:
        """Run on for `seconds`."""
        for _ in self.rounds(self.now + seconds):
            pass

    def send(self, sender: int, message: Message) -> None:
        """Publish the packet `message` in the name of robot `sender`.

        Each hearer reads it when it next wakes, as on ROS. In a large swarm, that also keeps to one
        robot's memory at a time, which is quicker.
        """
        sent = self.now, self.robots[sender].key, self._decoded(message)
        for i in self._in_range(sender, self.hearers[sender]):
            self._inboxes[i].append(sent)

    def send_hello(self, sender: int, hello: bytes) -> None:
        """Publish the hello of robot `sender`."""
        for i in self._in_range(sender, self.hearers[sender]):
            self.robots[i].receive_hello(self.now * self._speeds[i], hello)

    def broadcast(self, sender: int, beacon: bytes) -> None:
        """Publish the beacon of robot `sender`."""
        for i in self._in_range(sender, range(len(self.robots))):
            if i != sender:
                self.robots[i].receive_beacon(self.now * self._speeds[i], beacon)

    def freeze(self, robot: int, seconds: float) -> None:
        """Stop a robot's process for `seconds`, while its clock and its messages go on."""
        self._wakes = sorted((at + seconds * (i == robot), i) for at, i in self._wakes)

    def restart(self, robot: int) -> None:
        """Start a robot's process afresh, dead or alive. Its base stays where it is."""
        self.robots[robot], self._inboxes[robot] = self._fresh_robot(robot), []
        self.dead.discard(robot)

    def _decoded(self, message: Message) -> Message | Packet:
        """Return the packet that all hearers would decode, or a bad message for each to reject."""
        try:
            return self._config.codec.decode(message)
        except Rejected:
            return message

    def _in_range(self, sender: int, robots: Iterable[int]) -> Iterable[int]:
        if reach := self.scenario.network.range:
            if sender not in self._near:
                here, places = self._positions[sender], enumerate(self._positions)
                self._near[sender] = {i for i, at in places if abs(at - here) <= reach}
            robots = filter(self._near[sender].__contains__, robots)
        return [i for i in robots if i not in self.dead] if self.dead else robots

    def _fresh_robot(self, number: int) -> Robot:
        rules = self._rules[number] if self._rules and self.scenario.needs_pose(number) else None
        return robot_of(self._shared, self._config, number, rules, next(self._sessions))

    def _look(self, target: VirtualTarget, number: int) -> None:
        """Give a robot what its sensor sees of the target, from where the robot truly is."""
        robot, own = self.robots[number], self.scenario.positions.get(number)
        if self.floor:
            self.floor.bases[number].advance(self.now)
            own = self.floor.bases[number].pose.position
        running = robot.agent and number not in self.dead and own is not None
        if running and robot.tracker and (seen := target.sighting(self.now, number, own or 0j)):
            now = self.now * self._speeds[number]
            robot.tracker.sight(now, Sighting(now, *seen))

    def _wake(self, number: int) -> Agent | None:
        """Tick a robot and deliver its output. Return its agent if the tick ended a round."""
        robot, floor, speed = self.robots[number], self.floor, self._speeds[number]
        for sent_at, sender, heard in self._inboxes[number]:
            robot.receive_packet(sent_at * speed, sender, heard)
        self._inboxes[number].clear()
        now = max(self.now * speed, robot.due)
        if floor and robot.body and now >= robot.body.due:
            floor.sense(self.now, number, robot.body, now)
        packet, hello, beacon, command, _ = robot.tick(now)
        if floor and command:
            floor.bases[number].take_command(command)
        if beacon:
            self.broadcast(number, beacon)
        if hello:
            self.send_hello(number, hello)
        if packet:
            self.send(number, packet)
        return robot.agent if packet else None
