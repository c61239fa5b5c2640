"""One swarm that picks its own links is metered for what a robot sends, hears and keeps."""

import gc
import sys
from collections import Counter
from random import Random
from types import FunctionType, ModuleType
from typing import NamedTuple

from shsvl_ros import Peer, load
from shsvl_ros.core.wire.packet import Message
from shsvl_ros.sim.swarm import VirtualSwarm

_Y_PREFIX, _BYTES_PREFIX = 20, 16
"""Bytes of CDR before the data of a Float64MultiArray, and of a UInt8MultiArray."""


class Traffic(NamedTuple):
    """Of the robot that is worst off in each."""

    sent: float
    """Serialized bytes a round, `y` and hellos together."""
    heard: float
    """Messages a round."""
    hearers: int
    sigma: float
    error: float


class Metered(VirtualSwarm):
    """Counts the bytes that each robot sends, and the hellos of all."""

    def reset(self) -> None:
        """Count from now."""
        self.bytes, self.packets, self.hellos = Counter[int](), Counter[int](), 0

    def send(self, sender: int, message: Message) -> None:
        """Count a packet."""
        self.bytes[sender] += _Y_PREFIX + 8 * len(message.data)
        self.packets[sender] += 1
        super().send(sender, message)

    def send_hello(self, sender: int, hello: bytes) -> None:
        """Count a hello."""
        self.bytes[sender] += _BYTES_PREFIX + len(hello)
        self.hellos += 1
        super().send_hello(sender, hello)


def traffic(robots: int, settling: float = 30.0) -> Traffic:
    """Return what is sent in 5 s, once robots that are all in range have settled at 30% loss."""
    swarm = Metered(load(robots=robots, topology="auto"))
    for seconds in (settling, 5.0):
        swarm.reset()
        swarm.run(seconds)
    agents = swarm.agents.values()
    optimum = sum(complex(*robot.start[:2]) for robot in swarm.scenario.robots) / robots
    return Traffic(
        max(swarm.bytes[i] / swarm.packets[i] for i in range(robots)),
        max(len(agent.topology.links) for agent in agents) + swarm.hellos / swarm.packets[0],
        max(Counter(j for agent in agents for j in agent.topology.links).values()),
        max(agent.team.sigma for agent in agents),
        max(abs(complex(*agent.estimate) - optimum) for agent in agents),
    )


def size_of(thing: object) -> int:
    """Return the bytes of all the data that `thing` can reach."""
    seen, frontier = {}, [thing]
    while frontier := [t for t in frontier if id(t) not in seen]:
        data = [t for t in frontier if not isinstance(t, type | ModuleType | FunctionType)]
        seen |= {id(t): t for t in data}
        frontier = gc.get_referents(*data)
    return sum(map(sys.getsizeof, seen.values()))


def churn(visitors: int, every: int) -> list[tuple[int, int, int, int]]:
    """Three robots stay, and others visit for 2 s each. Return a row after `every` so many.

    It has the visitors so far, those of the latest that were in the team, the bytes that one who
    stays holds, and its largest datagram.
    """
    scenario, dice = load({"roster": "open", "drive": {"enabled": False}}), Random(0)
    staying = [Peer(scenario, f"robot_{k}", start=(k, 0)) for k in range(3)]
    rows, largest, joined, step = [], 0, 0, 0
    for visit in range(1, visitors + 1):
        peers = [*staying, Peer(scenario, f"guest_{visit:04}", start=(dice.random(), 5))]
        for _ in range(40):
            step += 1
            for speaker in peers:
                data = speaker.tick(step / 20)
                largest = max(largest, len(data or b"")) if speaker is staying[0] else largest
                for hearer in peers:
                    if data and hearer is not speaker and dice.random() >= 0.1:
                        hearer.receive(step / 20, speaker.name, data)
        joined += peers[-1].health.values["team"].startswith("4 ")
        if visit % every == 0:
            rows.append((visit, joined, size_of(staying[0]), largest))
            largest = joined = 0
    return rows
