"""Driving with wrong poses, delays and deaths, and with noise alone, judged by the true poses."""

import cmath
import math
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from multiprocessing import Pool
from random import Random
from typing import NamedTuple

import numpy as np

from benchmarks import pose_faults
from benchmarks.parking import scatter, victims
from shsvl_ros import load
from shsvl_ros.sim.floor import Fault
from shsvl_ros.sim.simulation import swarm_of
from shsvl_ros.sim.swarm import VirtualSwarm

FAULTY, NOISY = 500, 200
AWAY = 0.15
"""Metres from its place at which a robot is away from it."""

_POSE_FAULTS: dict[str, Callable[[Random], Fault | None]] = {
    "frozen": lambda dice: pose_faults.frozen(dice.random() < 0.5),
    "silent": lambda dice: pose_faults.silent(),
    "null": lambda dice: pose_faults.null(),
    "turned": lambda dice: pose_faults.turned(dice.choice((-1, 1)) * dice.uniform(0.8, math.pi)),
    "mirrored": lambda dice: pose_faults.mirrored(),
    "unit": lambda dice: pose_faults.scaled(dice.choice((0.001, 0.3048, 3.28, 100.0, 1000.0))),
    "shifted": lambda dice: pose_faults.shifted(_offset(dice)),
    "flickering": lambda dice: pose_faults.flickering(_offset(dice), dice),
    "reset": lambda dice: pose_faults.reset(),
    "late": lambda dice: pose_faults.late(dice.uniform(0.8, 3), dice.random() < 0.5),
    "stuck": lambda dice: None,
}
_FROM_THE_START = ("turned", "late", "stuck", "frozen", "mirrored", "unit")
_END = 90.0


class Outcome(NamedTuple):
    """How one run went."""

    seed: int
    faults: tuple[str, ...]
    gap: float
    robots: int
    parked: int
    """How many robots ended at their places."""
    wrong: int
    """How many ended away from them, and said `ok`."""
    alarms: int
    """How many ever doubted a pose that was sound."""
    blind: float
    """The furthest that a robot went between a fault and standing."""


def _offset(dice: Random) -> complex:
    return cmath.rect(dice.uniform(0.5, 5), dice.uniform(0, math.tau))


def _swarm(dice: Random, noisy: bool, sources: tuple[str, ...]) -> VirtualSwarm:
    count, source = dice.randint(3, 8), dice.choice(sources)
    points = scatter(dice, count, 2 + count / 2, apart=1.2)
    robots = [{"start": [20 + p.real, 10 + p.imag, dice.uniform(-3.14, 3.14)]} for p in points]
    if dice.random() < 0.3:  # a formation whose paths cross
        for robot, point in zip(robots, points, strict=True):
            robot["offset"] = [-0.8 * point.real, -0.8 * point.imag]
    simulator = {"lag": dice.uniform(0, 0.2), "acceleration": 2.0, "turn_acceleration": 6.0}
    simulator["slip"] = dice.uniform(0, 0.2)
    if noisy:
        simulator |= {"noise": 0.02, "yaw_noise": math.radians(3)}
    sections = {"network": {"loss": 0.3}, "drive": {"pose_source": source}, "simulator": simulator}
    sections["algorithm"] = {"rate": 10}
    swarm = swarm_of(
        load({"robots": robots, "seed": dice.randrange(2**31), **sections}), "kinematic"
    )
    if source == "amcl":
        swarm.floor.faults.update(
            {i: pose_faults.drifting(dice.uniform(-0.05, 0.05)) for i in range(count)}
        )
    return swarm


def _judge(swarm: VirtualSwarm) -> tuple[int, int]:
    """Return how many robots are at their places, and how many are not and say `ok`."""
    specs = [swarm.scenario.robots[i] for i in swarm.agents]
    optimum = np.mean([complex(*s.start[:2]) - complex(*s.offset or ()) for s in specs])
    there = {
        i: abs(swarm.floor.positions[i] - optimum - swarm.robots[i].body.rules.place) <= AWAY
        for i in swarm.agents
    }
    return int(sum(there.values())), sum(swarm.robots[i].health().ok for i in there if not there[i])


class _Trial:
    """One swarm, and what is done to it and when."""

    def __init__(self, seed: int) -> None:
        dice = self.dice = Random(seed)
        self.swarm = _swarm(dice, dice.random() < 0.3, ("odom", "pose"))
        count = len(self.swarm.robots)
        self.plan: list[tuple[float, Callable[[], None]]] = []
        self.names: list[str] = []
        self.struck: dict[int, complex] = {}  # where each was, until it stands
        self.spoilt = set(dice.sample(range(count), dice.randint(1, 2)))
        for robot in sorted(self.spoilt):
            self._spoil(robot, dice.choice(list(_POSE_FAULTS)))
        if dice.random() < 0.6:
            begin, delay = dice.choice((0.0, dice.uniform(3, 14))), dice.uniform(0.05, 2)
            self.plan.append((begin, lambda: self._delay(delay)))
            self.plan.append(
                (begin + dice.choice((dice.uniform(3, 30), math.inf)), lambda: self._delay(0))
            )
            self.names.append("delay")
        if dice.random() < 0.5:
            dead = victims(dice, count, 1)
            self.plan.append((dice.uniform(4, 16), lambda: self.swarm.dead.update(dead)))
            self.names.append("death")
        self.plan.sort(key=lambda step: step[0])

    def _spoil(self, robot: int, kind: str) -> None:
        dice, floor = self.dice, self.swarm.floor
        base, fault = floor.bases[robot], _POSE_FAULTS[kind](dice)
        start, grip, turns = base.pose, base.grip, dice.random() < 0.5
        begin = 0.0 if kind in _FROM_THE_START and dice.random() < 0.25 else dice.uniform(4, 16)

        def strike() -> None:
            reads_zero = self.swarm.scenario.drive.pose_frame == "odom" and base.pose == start
            if not (kind == "reset" and reads_zero):  # which changes nothing
                self.struck[robot] = base.pose.position
            if fault:
                floor.faults[robot] = fault
            else:
                base.grip = (0.0, grip[1] * turns)

        def mend() -> None:
            floor.faults.pop(robot, None)
            self.struck.pop(robot, None)
            base.grip = grip

        self.plan += [(begin, strike), (begin + dice.choice((dice.uniform(1, 20), math.inf)), mend)]
        self.names.append(kind)

    def _delay(self, seconds: float) -> None:
        network = replace(self.swarm.scenario.network, delay=seconds, jitter=seconds / 10)
        for robot in self.swarm.robots:
            robot.rounds.channel.network = robot.rounds.beacons.network = network


def _doubting(swarm: VirtualSwarm) -> set[int]:
    return {i for i in swarm.agents if swarm.robots[i].body.pilot.state.endswith("in doubt")}


def _going(swarm: VirtualSwarm, calm: float) -> bool:
    """Go on until all have been parked since `calm`, or to `_END`; or longer while any drives."""
    driving = any(swarm.robots[i].body.pilot.state == "driving" for i in swarm.agents)
    return swarm.now - calm < 6 and swarm.now < _END * (2 if driving else 1)


def faulty(seed: int) -> Outcome:
    """Run one swarm through its faults."""
    trial = _Trial(seed)
    swarm, alarms, blind, calm = trial.swarm, set(), 0.0, 0.0
    while _going(swarm, calm):
        while trial.plan and trial.plan[0][0] <= swarm.now:
            trial.plan.pop(0)[1]()
        swarm.run(0.1)
        doubting = _doubting(swarm)
        alarms |= doubting - trial.spoilt
        for robot, where in list(trial.struck.items()):
            blind = max(blind, abs(swarm.floor.bases[robot].pose.position - where))
            if robot in doubting and not any(swarm.floor.bases[robot].velocity):
                del trial.struck[robot]
        if (trial.plan and trial.plan[0][0] < _END) or swarm.agents.keys() - swarm.parked:
            calm = swarm.now
    gap, count = swarm.floor.least_gap, len(swarm.agents)
    return Outcome(seed, tuple(trial.names), gap, count, *_judge(swarm), len(alarms), blind)


def noisy(seed: int) -> Outcome:
    """Run one swarm with noise, slip, lag and, for some, AMCL's corrections."""
    swarm, alarms, calm = (
        _swarm(Random(f"noise {seed}"), True, ("odom", "pose", "amcl")),
        set(),
        0.0,
    )
    while _going(swarm, calm):
        swarm.run(0.1)
        alarms |= _doubting(swarm)
        calm = swarm.now if swarm.agents.keys() - swarm.parked else calm
    there, wrong = _judge(swarm)
    parked, count = min(there, len(swarm.parked)), len(swarm.agents)
    return Outcome(seed, (), swarm.floor.least_gap, count, parked, wrong, len(alarms), 0.0)


def main() -> None:
    """Run both campaigns."""
    with Pool() as pool:
        runs = {
            "Faults": pool.map(faulty, range(FAULTY), chunksize=2),
            "Noise alone": pool.map(noisy, range(NOISY), chunksize=2),
        }
    print(
        "| Campaign | Runs | Contacts | Least gap | Wrong and `ok` | False alarms "
        "| At their places | Furthest blind |"
    )
    print("|---" * 8 + "|")
    for name, rows in runs.items():
        print(
            f"| {name} | {len(rows)} | {sum(r.gap <= 0 for r in rows)} "
            f"| {min(r.gap for r in rows) * 100:.1f} cm | {sum(r.wrong > 0 for r in rows)} "
            f"| {sum(r.alarms for r in rows)} "
            f"| {sum(r.parked for r in rows)} of {sum(r.robots for r in rows)} robots "
            f"| {max(r.blind for r in rows):.2f} m |"
        )
    print("\nFaults:", dict(Counter(fault for row in runs["Faults"] for fault in row.faults)))
    for row in (row for rows in runs.values() for row in rows):
        if (
            row.gap <= 0
            or row.wrong
            or row.alarms
            or row.blind > 0.5
            or (not row.faults and row.parked < row.robots)
        ):
            print(row)
