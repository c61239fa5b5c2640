"""All that a scenario does to the messages that reach one robot, and to its optimizer's state."""

from collections.abc import Collection, Iterable, Mapping
from random import Random
from typing import Any

import numpy as np

from shsvl_ros.common.arrays import Array
from shsvl_ros.core.shsvl.optimizer import Optimizer
from shsvl_ros.core.shsvl.update import State, output
from shsvl_ros.core.wire.hello import Hello
from shsvl_ros.core.wire.packet import Packet
from shsvl_ros.faults.channel import Channel, Network
from shsvl_ros.faults.events import Event, Schedule
from shsvl_ros.faults.loss_trace import LossTrace

_SCRAMBLE_SPREAD = 100.0
"""The standard deviation of a `scramble` event, which is much larger than a swarm."""


class FaultInjector:
    """The faults of the robot whose key is `robot`. Other robots are given by their keys too."""

    def __init__(
        self,
        robot: int,
        network: Network,
        events: Iterable[Event] = (),
        seed: int = 0,
        traces: Mapping[int, LossTrace] | None = None,
    ) -> None:
        self.packets = Channel[Packet](network, seed, robot, "link", traces)
        self.hellos = Channel[Hello](network, seed, robot, "hellos", traces)
        self.beacons = Channel[Any](network, seed, robot, "beacons", traces)
        self.schedule = Schedule(events)
        self.positions: dict[int, complex] = {}
        """Where the robots are, this one included, as far as `network.range` needs to know."""
        self._robot, self._channels = robot, (self.packets, self.hellos, self.beacons)
        self._random = Random(f"{seed} scramble {robot}")

    @property
    def network(self) -> Network:
        """The faults of the network. Reassigning them leaves `loss` as it is."""
        return self.packets.network

    @network.setter
    def network(self, network: Network) -> None:
        for channel in self._channels:
            channel.network = network

    @property
    def loss(self) -> float:
        """The share of the messages that is lost at present. It may be reassigned."""
        return self.packets.loss

    @loss.setter
    def loss(self, loss: float) -> None:
        for channel in self._channels:
            channel.loss = loss

    @property
    def away(self) -> bool:
        """Whether this robot has left, or has not yet joined."""
        return self._robot in self.schedule.absent

    def reaches(self, sender: int, position: complex | None = None) -> bool:
        """Return whether `sender` is neither cut off nor out of range. It may give a `position`."""
        if reach := self.packets.network.range:
            if position is not None and sender != self._robot:
                self.positions[sender] = position
            here, there = self.positions.get(self._robot), self.positions.get(sender)
            if here is not None and there is not None and abs(here - there) > reach:
                return False
        return not (self.schedule.cuts and self.schedule.separates(self._robot, sender))

    def scramble(self, optimizer: Optimizer) -> None:
        """Apply a `scramble` event to the robot's optimizer."""
        scramble(optimizer, self._random, _SCRAMBLE_SPREAD)

    def keep(self, robots: Collection[int]) -> None:
        """Forget all robots but these, so that an open roster's state stays bounded."""
        self.positions = {j: at for j, at in self.positions.items() if j in robots}
        for channel in self._channels:
            channel.keep(robots)


def scramble(optimizer: Optimizer, random: Random, spread: float) -> None:
    """Add Gaussian noise of the standard deviation `spread` to w1, w2 and every edge memory."""

    def noisy(value: Array) -> Array:
        return value + np.array([random.gauss(0, spread) for _ in value])

    optimizer.state = State(*map(noisy, optimizer.state))
    optimizer.y = output(optimizer.parameters, optimizer.state)
    for r in optimizer.r:
        r[:] = noisy(r)
