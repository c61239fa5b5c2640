"""Agents wired together in memory, in lock step, and links whose quality a test dictates."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np

from shsvl_ros.core.agent import Agent
from shsvl_ros.core.config import SwarmConfig
from shsvl_ros.core.gains.tuning import Tuning
from shsvl_ros.core.graph.digraph import hops
from shsvl_ros.core.graph.named_graphs import lattice
from shsvl_ros.core.graph.view import View
from shsvl_ros.core.links.admission import Admission
from shsvl_ros.core.links.link import Link, LinkState
from shsvl_ros.core.links.quality import Delivery
from shsvl_ros.core.objectives import Rendezvous
from shsvl_ros.core.shsvl.update import Parameters
from shsvl_ros.core.wire.packet import Packet

PARAMETERS = Parameters(alpha=0.2473, delta=0.613, zeta=0.482, eta=0.0861)


def config_for(graph=None, dimension=2, parameters=PARAMETERS):
    graph = graph or lattice(7)
    tuning = Tuning(parameters, rho=0.95, kappa=4.0, loss=0.3, sigma=0.7)
    return SwarmConfig(tuple(f"r{i}" for i in range(graph.size)), graph, (tuning,), 4.0, dimension)


def picked_config(size, **changes):
    """The configuration of `size` robots that pick their own links."""
    return replace(config_for(lattice(size)), **{"max_in_degree": 10, **changes})


def packet(number, y=(0.0, 0.0), origin=0, pages=(0,)):
    return Packet(number, origin, 0, 50_000, 0, pages, np.array(y))


class Wired:
    def __init__(self, config=None, centre=100.0):
        self.config = config = config or config_for()
        self.random = np.random.default_rng(0)
        self.anchors = centre + self.random.uniform(-5, 5, (config.graph.size, config.dimension))
        self.weights = np.linspace(1, 4, config.graph.size)
        self.optimum = self.weights @ self.anchors / self.weights.sum()
        self.agents = [
            Agent(config, config.keys[i], Rendezvous(anchor), weight, session=i)
            for i, (anchor, weight) in enumerate(zip(self.anchors, self.weights, strict=True))
        ]
        self.sent, self._due = [], np.zeros(len(self.agents))

    def run(self, rounds, loss=0.0):
        """Run, and return which packets came in the last round, by hearer and sender.

        `loss` is one number for all links, or a matrix with one for each.
        """
        for _ in range(rounds):
            came = self.random.random((len(self.agents),) * 2) >= loss
            for i, agent in enumerate(self.agents):
                for j, sender in enumerate(self.agents):
                    if self.sent and came[i, j]:
                        agent.receive(sender.robot, self.sent[j])
                        if sender.topology.hello:
                            agent.topology.receive_hello(sender.topology.hello)
            self.sent = [agent.step() for agent in self.agents]
        return came

    def run_paced(self, rounds):
        """Run with no loss, giving each round the time that its agent asks for, as hosts do."""
        for _ in range(rounds * len(self.agents)):
            j = self._due.argmin()
            sent = self.agents[j].step()
            self._due[j] += self.agents[j].wait
            for agent in self.agents:
                agent.receive(int(j), sent)

    @property
    def estimates(self):
        return np.array([agent.estimate for agent in self.agents])

    @property
    def error(self):
        return np.linalg.norm(self.estimates - self.optimum, axis=1).max()


class InLinks:
    """Robot 0's links and their admission. In its view, robot j hears those in `upstream[j]`."""

    def __init__(self, upstream, certified_loss=0.3, forget=18, few_links=False):
        self.upstream, self.links, self.view, self.team = upstream, {}, View(0), (0,)
        self.admission = Admission(self.links, self.view, certified_loss, forget, few_links)

    def deliver(self, sender, share, margin=0.0):
        """Bring a link up. It is measured to deliver `share`, give or take `margin`."""
        link = self.links.setdefault(sender, Link(18, f"r{sender}"))
        delivery = Delivery(max(share - margin, 0.0), share, min(share + margin, 1.0))
        link.enter(LinkState.UP, "the test says so")
        link.quality = SimpleNamespace(delivery=lambda: delivery, loss=1 - share)

    def cut(self, sender):
        self.links[sender].enter(LinkState.DOWN, "the test says so")

    def run(self, rounds, own_turn=False):
        """Run, with a view that follows at once, and return the senders whose links are used."""
        for _ in range(rounds):
            self.admission.update(self.team, own_turn)
            everyone = {**self.upstream, 0: self.admission.used}
            hears = {j: tuple(everyone.get(j, ())) for j in hops(everyone, 0)}
            self.view.age += 1
            if hears != self.view.hears:
                self.view.replace(hears)
        return self.admission.used
