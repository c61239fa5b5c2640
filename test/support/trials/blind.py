"""One seeded swarm drives with wrong poses, delays and deaths, or with noise alone.

Each run is judged by the true poses.
"""

import cmath
import math
from collections.abc import Callable
from dataclasses import replace
from random import Random
from typing import NamedTuple

from shsvl_ros import load
from shsvl_ros.sim.floor import Fault
from shsvl_ros.sim.simulation import swarm_of
from shsvl_ros.sim.swarm import VirtualSwarm
from shsvl_ros.sim.trial import Trial
from support.trials import pose_faults
from support.trials.parking import miss_of, scatter, victims

AWAY = 0.15
"""Metres from its own goal at which a robot is away from its place, even within its allowance."""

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
_UNDER_WAY = ("driving", "waiting: telling the others that it will move")


class Outcome(NamedTuple):
    """How one run went."""

    seed: int
    faults: tuple[str, ...]
    gap: float
    robots: int
    parked: int
    """How many robots ended at their places."""
    wrong: int
    """How many ended away from them and said `ok`, or were wrong while `ok` on the way."""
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


def _judge(running: Trial) -> tuple[int, int]:
    """Return how many robots are at their places, and how many are or were wrong while `ok`."""
    swarm, judge = running.swarm, running.judge
    judge.conclude()
    there = {
        i
        for i, standing in judge.standings.items()
        if standing.there and not AWAY < miss_of(swarm, i) < math.inf
    }
    content = {i for i in swarm.agents.keys() - there if swarm.robots[i].health().ok}
    return len(there), len(content | judge.wrong.keys())


class _Script:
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
        start, traction, turns = base.pose, base.traction, dice.random() < 0.5
        begin = 0.0 if kind in _FROM_THE_START and dice.random() < 0.25 else dice.uniform(4, 16)

        def strike() -> None:
            reads_zero = self.swarm.scenario.drive.pose_frame == "odom" and base.pose == start
            if not (kind == "reset" and reads_zero):  # which changes nothing
                self.struck[robot] = base.pose.position
            if fault:
                floor.faults[robot] = fault
            else:
                base.traction = (0.0, traction[1] * turns)

        def mend() -> None:
            floor.faults.pop(robot, None)
            self.struck.pop(robot, None)
            base.traction = traction

        self.plan += [(begin, strike), (begin + dice.choice((dice.uniform(1, 20), math.inf)), mend)]
        self.names.append(kind)

    def _delay(self, seconds: float) -> None:
        network = replace(self.swarm.scenario.network, delay=seconds, jitter=seconds / 10)
        for robot in self.swarm.robots:
            robot.faults.network = network


def _drive(swarm: VirtualSwarm, robot: int) -> str:
    return swarm.robots[robot].health().values.get("drive", "")


def _suspicious(swarm: VirtualSwarm) -> set[int]:
    """Return the robots that do not believe their poses, be those wrong or only stale."""
    beliefs = {i: swarm.robots[i].body.belief for i in swarm.agents}
    return {i for i, belief in beliefs.items() if belief and belief.suspicion}


def _doubting(swarm: VirtualSwarm) -> set[int]:
    return {i for i in _suspicious(swarm) if _drive(swarm, i) == "stopped: its pose is in doubt"}


def _going(swarm: VirtualSwarm, calm: float) -> bool:
    """Go on until all have been parked since `calm`, or to `_END`; or longer while any drives."""
    if swarm.now - calm >= 6 or swarm.now >= 2 * _END:
        return False
    return swarm.now < _END or any(_drive(swarm, i) in _UNDER_WAY for i in swarm.agents)


def faulty(seed: int) -> Outcome:
    """Run one swarm through its faults."""
    script = _Script(seed)
    swarm, alarms, blind, calm = script.swarm, set(), 0.0, 0.0
    running = Trial(swarm)
    while _going(swarm, calm):
        while script.plan and script.plan[0][0] <= swarm.now:
            script.plan.pop(0)[1]()
        running.step()
        suspicious = _suspicious(swarm)
        alarms |= _doubting(swarm) - script.spoilt
        for robot, where in list(script.struck.items()):
            blind = max(blind, abs(swarm.floor.bases[robot].pose.position - where))
            if robot in suspicious and not any(swarm.floor.bases[robot].velocity):
                del script.struck[robot]
        if (script.plan and script.plan[0][0] < _END) or swarm.agents.keys() - swarm.parked:
            calm = swarm.now
    gap, count = swarm.floor.least_gap, len(swarm.agents)
    return Outcome(seed, tuple(script.names), gap, count, *_judge(running), len(alarms), blind)


def noisy(seed: int) -> Outcome:
    """Run one swarm with noise, slip, lag and, for some, AMCL's corrections."""
    swarm, alarms, calm = (
        _swarm(Random(f"noise {seed}"), True, ("odom", "pose", "amcl")),
        set(),
        0.0,
    )
    running = Trial(swarm)
    while _going(swarm, calm):
        running.step()
        alarms |= _doubting(swarm)
        calm = swarm.now if swarm.agents.keys() - swarm.parked else calm
    there, wrong = _judge(running)
    parked, count = min(there, len(swarm.parked)), len(swarm.agents)
    return Outcome(seed, (), swarm.floor.least_gap, count, parked, wrong, len(alarms), 0.0)
