"""One seeded swarm runs on frames from a Wi-Fi testbed, replayed in a loop, one a round.

The traces are ORBIT's (CRAWDAD rutgers/noise) and are not shipped. `SHSVL_RADIO_DATA` names a
folder of CSV files with the columns sender, hearer and received, a string of ones and zeros.
"""

import csv
import math
import os
from dataclasses import replace
from functools import cache
from itertools import groupby
from pathlib import Path
from random import Random
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from shsvl_ros import Scenario, load
from shsvl_ros.faults.loss_trace import LossTrace
from shsvl_ros.sim.swarm import VirtualSwarm
from support.processes import ROOT

FOLDER = Path(os.environ.get("SHSVL_RADIO_DATA", ROOT.parent / "shared/data/radio"))
DURATION, RATE, GOOD = 120.0, 20, 0.7


class Result(NamedTuple):
    """How one swarm went."""

    seconds: float
    """From which every robot stayed within 1 mm; infinite if they had not by the end."""
    error: float
    changes: int
    """Links that came into use or went out of it, after the first 30 s."""


@cache
def frames(file: str) -> dict[tuple[str, str], str]:
    """Return the frames of each link, by sender and hearer."""
    with (FOLDER / file).open() as lines:
        return {(row["sender"], row["hearer"]): row["received"] for row in csv.DictReader(lines)}


def groups(file: str, nodes: list[str]) -> list[list[str]]:
    """Return those of `nodes` that good links connect, the largest group first."""
    links = [[frames(file).get((a, b), "0") for b in nodes] for a in nodes]
    good = np.array([[link.count("1") >= GOOD * len(link) for link in row] for row in links])
    labels = connected_components(good, connection="strong")[1]
    found = [[node for node, at in zip(nodes, labels, strict=True) if at == k] for k in set(labels)]
    return sorted(found, key=len, reverse=True)


def draw(file: str, seed: int, count: int | None) -> list[str]:
    """Return `count` nodes that good links connect, or without one, as many as they do."""
    dice, everyone = Random(seed), sorted({node for link in frames(file) for node in link})
    while count and len(groups(file, nodes := dice.sample(everyone, count))) > 1:
        pass
    return nodes if count else groups(file, everyone)[0]


def replay(received: str, duration: float) -> LossTrace:
    """Return the trace that loses the frames which were lost."""
    rounds = (received * math.ceil(duration * RATE / len(received) + 1))[: int(duration * RATE) + 1]
    times, losses, at = [], [], 0
    for frame, run in groupby(rounds):
        times.append(at / RATE)
        losses.append(float(frame == "0"))
        at += len(list(run))
    return LossTrace(times, losses)


def scenario_of(
    file: str, topology: str, seed: int, count: int | None, duration: float
) -> Scenario:
    """Return a swarm within 5 m of a point, with weights from 1 to 4."""
    nodes, dice = draw(file, seed, count), Random(f"{seed} robots")
    robots = [
        {
            "name": name,
            "start": [100 + dice.uniform(-5, 5), 50 + dice.uniform(-5, 5)],
            "weight": dice.uniform(1, 4),
        }
        for name in nodes
    ]
    traces = {
        b: {a: replay(frames(file).get((a, b), "0"), duration) for a in nodes if a != b}
        for b in nodes
    }
    source = {"robots": robots, "drive": {"enabled": False}, "seed": seed}
    return replace(load(source, topology=topology), traces=traces)


def trial(
    file: str, topology: str, seed: int, count: int | None = 8, duration: float = DURATION
) -> Result:
    """Run one swarm, and judge every estimate of every round against the weighted mean."""
    scenario = scenario_of(file, topology, seed, count, duration)
    swarm, robots = VirtualSwarm(scenario), scenario.robots
    optimum = np.average([r.start[:2] for r in robots], 0, [r.weight for r in robots]).tolist()
    wrong, changes, used = 0.0, 0, [()] * len(robots)
    for number, agent in swarm.rounds(duration):
        if not math.dist(agent.estimate.tolist(), optimum) <= 1e-3:
            wrong = swarm.now
        if agent.topology.admission.used != used[number]:
            changes += (swarm.now > 30) * len(
                set(agent.topology.admission.used) ^ set(used[number])
            )
            used[number] = agent.topology.admission.used
    error = max(math.dist(agent.estimate, optimum) for agent in swarm.agents.values())
    return Result(wrong if error <= 1e-3 else math.inf, error, changes)
