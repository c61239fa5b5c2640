"""One seeded swarm on a random graph is struck by random faults in virtual time, and must heal.

The optimum is checked against the closed form, with components found apart from the product's code.
"""

from dataclasses import dataclass, replace
from random import Random

import numpy as np
from scipy.sparse.csgraph import connected_components

from shsvl_ros.faults.injector import scramble
from shsvl_ros.faults.loss_trace import LossTrace
from shsvl_ros.scenario import Scenario, load
from shsvl_ros.sim.swarm import VirtualSwarm

TOLERANCE = 1e-5
PATIENCE = 3000.0
"""Virtual seconds. A one-way ring under 300 ms of delay is slow, and says so in its certificate."""
FAULTS = ("leave", "join", "restart", "scramble", "set", "partition", "heal", "freeze", "one-way")
KINDS = (None, "fixed", None, "open")
"""The roster of robots that pick their links; None if the file gives them."""
LOSSES = (0.0, 0.0, 0.1, 0.3, 0.3, 0.5, 0.7, 0.9)
PLACES = ((0.0, 0.0), (100.0, 50.0), (448_250.0, 5_411_950.0))


@dataclass(frozen=True)
class Outcome:
    """How one run went."""

    seed: int
    healed: bool
    faults: int
    seconds: float
    """From the last fault until the error stayed below the tolerance."""


def random_scenario(random: Random) -> dict:
    """Return 3 to 10 robots on a random strongly connected graph, with faults that overlap."""
    size, (east, north) = random.randint(3, 10), random.choice(PLACES)
    names = [f"r{i}" for i in range(size)]
    order, density = random.sample(names, size), random.uniform(0.05, 0.6)
    hears = {
        name: [o for o in names if o == order[k - 1] or (o != name and random.random() < density)]
        for k, name in enumerate(order)
    }
    robots = [
        {
            "name": name,
            "start": [east + random.uniform(-5, 5), north + random.uniform(-5, 5)],
            "weight": random.uniform(1, 4),
        }
        for name in names
    ]
    delay = random.choice((0.0, 0.0, 0.02, 0.3))
    network = {
        "loss": 0.3,
        "model": random.choice(("edgewise", "edgewise", "synchronous", "burst")),
        "burst": 2,
        "delay": delay,
        "jitter": delay / 3,
        "duplicate": random.choice((0.0, 0.1)),
    }
    return {
        "robots": robots,
        "graph": {"topology": "custom", "hears": hears},
        "algorithm": {"weight_range": [1, 4]},
        "network": network,
        "drive": {"enabled": False},
        "seed": random.randrange(2**31),
    }


def uneven(scenario: Scenario, random: Random) -> dict[str, dict[str, LossTrace]]:
    """Return a loss for each link, and another from some time in the first 20 s."""
    names = scenario.names
    return {
        names[i]: {
            names[j]: LossTrace([0.0, random.uniform(0, 20)], random.choices(LOSSES, k=2))
            for j in row
        }
        for i, row in enumerate(scenario.graph.hears)
    }


class Trial:
    """One swarm, and the truth about it."""

    def __init__(self, seed: int) -> None:
        self.random = Random(seed)
        source, kind = random_scenario(self.random), KINDS[seed % len(KINDS)]
        self.scenario = fixed = load(source)
        if kind:  # the graph is then what the radios allow
            self.scenario = load(source | {"graph": {"topology": "auto"}, "roster": kind})
        if seed // len(KINDS) % 2:
            self.scenario = replace(self.scenario, traces=uneven(fixed, Random(f"{seed} links")))
        self.swarm = VirtualSwarm(self.scenario, drift=self.random.choice((0.0, 1e-4, 0.02)))
        rows = list(enumerate(fixed.graph.hears))
        self.whole = [[i for i, row in rows if j in row] for j, _ in rows]
        self.strike("heal")

    def strike(self, fault: str) -> None:
        """Do one thing to the swarm."""
        random, swarm = self.random, self.swarm
        everyone = swarm.robots
        one = everyone[number := random.randrange(len(everyone))]
        if fault == "leave" and len(swarm.agents) > 1:
            one.awaits_anchor, one.agent = True, None
        elif fault == "join":
            random.choice([m for m in everyone if not m.agent] or [one]).awaits_anchor = False
        elif fault == "restart":
            one.agent = None
        elif fault == "scramble" and one.agent:
            scramble(one.agent.optimizer, random, random.choice((1.0, 1e3, 1e6)))
        elif fault == "set":
            one.weight = random.uniform(1, 4)
        elif fault == "partition":
            side = [random.random() < 0.5 for _ in everyone]
            swarm.hearers = [
                [i for i in row if side[i] == side[j]] for j, row in enumerate(swarm.hearers)
            ]
        elif fault == "heal":
            swarm.hearers = [list(row) for row in self.whole]
        elif fault == "freeze":
            swarm.freeze(number, random.uniform(0.1, 5))
        elif fault == "one-way" and (row := swarm.hearers[number]):
            row.remove(random.choice(row))

    def error(self) -> float:
        """Return the largest distance from an estimate to its component's weighted mean."""
        numbers = [i for i, r in enumerate(self.swarm.robots) if not r.awaits_anchor]
        present = [self.swarm.robots[i] for i in numbers]
        if not all(one.agent for one in present):
            return np.inf
        links = [[i in self.swarm.hearers[j] for j in numbers] for i in numbers]
        labels = connected_components(np.array(links), connection="strong")[1]
        weights = (labels[:, None] == labels) * [one.weight for one in present]
        anchors = np.array([self.scenario.robots[i].start[:2] for i in numbers])
        optima = weights @ anchors / weights.sum(axis=1, keepdims=True)
        return np.linalg.norm([m.agent.estimate for m in present] - optima, axis=1).max()

    def heal(self) -> float | None:
        """Return the seconds until the error is below the tolerance and stays so for 5 s."""
        began = since = self.swarm.now
        while self.swarm.now - since < 5:
            self.swarm.run(1.0)
            if not self.error() < TOLERANCE:
                since = self.swarm.now
            if since - began > PATIENCE:
                return None
        return since - began


def run(seed: int) -> Outcome:
    """Strike one random swarm with two to six faults, up to 6 s apart, and let it heal."""
    trial = Trial(seed)
    faults = trial.random.choices(FAULTS, k=trial.random.randint(2, 6))
    for fault in faults:
        trial.swarm.run(trial.random.uniform(0, 6))
        trial.strike(fault)
    seconds = trial.heal()
    return Outcome(seed, seconds is not None, len(faults), seconds or 0.0)
