"""A team runs errands and is called to meet, three times, through races, cuts, deaths and restarts.

The trial knows which call was the last, and the judge knows where the robots truly are.
"""

import cmath
import math
import tempfile
from pathlib import Path
from random import Random
from typing import NamedTuple

import numpy as np

from shsvl_ros import Event, load
from shsvl_ros.drive.pose import Command
from shsvl_ros.sim.floor import Floor
from shsvl_ros.sim.swarm import VirtualSwarm
from shsvl_ros.sim.trial import STEP, Outcome, Trial
from support.trials.floors import PLANS, Plan
from support.trials.mix import way_exists

MEETINGS, PATIENCE = 3, 240.0
TOLERANCE = 0.001
"""Metres within which an estimate is at the optimum."""
KINDS = ("rendezvous", "huber", "travel", "offsets", "slots", "spare slots")
"""The last three are formations, and run on an open floor. The others also run on maps."""
MISHAPS = ("none", "race", "second call", "cut", "death", "late", "restart", "forgetful caller")
_ROOM = 0.5
"""Metres that a robot on an errand keeps from the centre of another."""
_STILL = 0.005
"""Metres in a step below which a robot stands."""


class Ending(NamedTuple):
    """How one meeting ended."""

    mishap: str
    obeyed: bool
    """Whether every live robot had the last call, and had anchored for it."""
    error: float
    """The most metres from a robot's estimate to the central optimum for that call."""
    way_exists: bool
    met: bool
    """Whether the judge found that they had met, and every live robot said so."""
    explained: bool
    """Whether they met, or some robot said why not."""
    seconds: float
    """From the first call to `met` on every robot."""


class Run(NamedTuple):
    """How one seed went."""

    seed: int
    kind: str
    setting: str
    endings: list[Ending]
    outcome: Outcome
    early: list[str]
    """Each occasion on which `met` turned true while a teammate was on its way."""
    lingered: float
    """The most seconds for which `met` stayed true after a newer call, or a teammate's start."""

    @property
    def faults(self):
        """What was bad about the run."""
        found = {
            "CONTACT": self.outcome.touched,
            "WRONG": self.outcome.wrong,
            "MET TOO EARLY": self.early,
            "DISOBEYED": not all(end.obeyed for end in self.endings),
            "OFF THE OPTIMUM": max(end.error for end in self.endings) > TOLERANCE,
            "NOT MET": any(end.way_exists and not end.met for end in self.endings),
            "NO COMPLAINT": not all(end.explained for end in self.endings),
        }
        return [name for name, holds in found.items() if holds]

    def __str__(self):
        ends = ", ".join(f"{end.mishap} {end.seconds:.0f} s" for end in self.endings)
        details = [*self.outcome.wrong.items(), *self.early, *self.outcome.complaints.items()][:3]
        faults = ", ".join(self.faults) or "good"
        return f"seed {self.seed}: {faults} | {self.kind}, {self.setting} | {ends} | {details}"


def scenario(seed):
    """Return the scenario of `seed`, the kind of its objective, and its setting in words."""
    dice, kind = Random(f"meetings {seed}"), KINDS[seed % len(KINDS)]
    floor = dice.choice(("open", "open", *PLANS)) if kind in KINDS[:3] else "open"
    plan = PLANS[floor](dice) if floor in PLANS else Plan([(0, 0, 7, 7)], math.inf)
    count, points, starts = dice.randint(3, 7), plan.points(0.3), []
    while len(starts) < count:
        point = dice.choice(points)
        starts += [point] * all(abs(point - other) >= 0.7 for other in starts)
    robots = [
        {"name": f"r{i}", "start": [at.real, at.imag, dice.uniform(-3, 3)]}
        | {"weight": dice.choice((1, 1, 2, 3))}
        for i, at in enumerate(starts)
    ]
    spots = count + (kind == "spare slots") * dice.randint(1, 3)
    ring = [cmath.rect(0.5 + 0.15 * spots, math.tau * k / spots) for k in range(spots)]
    objective = {"type": kind if kind in KINDS[:3] else "formation"}
    if kind == "offsets":
        robots = [r | {"offset": [at.real, at.imag]} for r, at in zip(robots, ring, strict=True)]
    elif "slots" in kind:
        objective["slots"] = [[at.real, at.imag] for at in ring]
    links = dice.choice(("auto", "open roster", "open roster", "complete"))
    source = {"seed": seed, "robots": robots, "objective": objective, "network": {"loss": 0.3}}
    source |= {"roster": "open"} if links == "open roster" else {"graph": {"topology": links}}
    source |= {"drive": {"pose_frame": "world"}, "algorithm": {"rate": dice.choice((10, 20))}}
    if dice.random() < 0.3:
        source["simulator"] = {"lag": 0.1, "acceleration": 2, "noise": 0.005, "yaw_noise": 0.02}
    if dice.random() < 0.3:
        source["network"] |= {"delay": 0.05, "jitter": 0.02, "duplicate": 0.1}
    with tempfile.TemporaryDirectory() as folder:
        source |= {"map": str(plan.write(Path(folder)))} if floor in PLANS else {}
        return load(source), kind, f"{count} robots, {floor}, {links}"


class Team(VirtualSwarm):
    """A swarm that starts held, on clocks that differ by up to 0.2%. Its `met` is watched."""

    def __init__(self, loaded):
        self.side = frozenset()
        super().__init__(loaded, drift=0.001, floor=Floor(loaded))
        for robot in self.robots:
            robot.hold = True
        self.trial, self.dice = Trial(self), Random(f"mishaps {loaded.seed}")
        self.latest = set()
        """The last call, or the last two if they raced."""
        self.early, self.lingered = [], 0.0
        self._said, self._untrue_since = set(), {}
        self._errands_end, self._turns = 0.0, []

    @property
    def alive(self):
        return [i for i in range(len(self.robots)) if i not in self.dead]

    def call(self, robot, meet, racing=False):
        self.robots[robot].call(self.now * self._speeds[robot], meet)
        self.latest = (self.latest if racing else set()) | {self.robots[robot].calls.call}

    def cut(self, side):
        """Cut the robots `side` from the rest, or heal the cut if there are none."""
        self.side, event = frozenset(side), Event(0, "partition" if side else "heal", tuple(side))
        self.trial.judge._optimum._schedule._events.append(event)

    def restart(self, robot):
        super().restart(robot)
        self.robots[robot].hold = True

    def wait(self, seconds, until=lambda: False):
        """Run on, and return whether `until` came true."""
        end = self.now + seconds
        while not until() and self.now < end - 1e-6:
            before = self.floor.positions
            if self.now < self._errands_end:
                self._steer_errands()
            self.trial.step()
            self._watch(np.abs(self.floor.positions - before) > _STILL)
        return until()

    def run_errands(self, seconds):
        """Drive the held robots for `seconds`. They go on for a second more, unless released."""
        self._errands_end = self.now + seconds + 1
        self._turns = [self.dice.choice((-1.5, 1.5)) for _ in self.robots]
        self.wait(seconds)

    def _steer_errands(self):
        """Drive each held robot straight on, as another node would, and turn it where blocked."""
        building, positions = self.scenario.building, self.floor.positions
        for i in (i for i in self.alive if self.robots[i].hold):
            base, others = self.floor.bases[i], np.delete(positions, i)
            ahead = base.pose.position + cmath.rect(1, base.pose.yaw) * np.array([0.05, 0.15, 0.3])
            least = np.minimum(np.abs(others - base.pose.position), _ROOM)
            free = (np.abs(ahead[:, None] - others) >= least).all()
            free &= not building or building.gap(complex(ahead[-1]), 0.25) > 0.06
            command = Command(0.4, 0.0) if free else Command(0.0, self._turns[i])
            base.take_command(command if self.now < self._errands_end - 1.5 * STEP else Command())

    def agrees(self):
        """Return whether all live robots have one call, and it is the last."""
        calls = {self.robots[i].calls.call for i in self.alive}
        return len(calls) == 1 and calls <= self.latest

    def error(self):
        """Return the most metres from an estimate to the optimum that the judge has worked out."""
        optima = {i: at.target - (at.slot or 0) for i, at in self.trial.judge.standings.items()}
        return max(abs(complex(*self.robots[i].estimate) - optima[i]) for i in self.alive)

    def says_met(self):
        return self.agrees() and all(self.robots[i].met for i in self.alive)

    def _in_range(self, sender, robots):
        near = super()._in_range(sender, robots)
        return [i for i in near if (i in self.side) == (sender in self.side)]

    def _watch(self, moving):
        """Compare each robot's `met` with the true motion of its team, and with the last call."""
        judge, said, untrue = self.trial.judge, {i for i in self.alive if self.robots[i].met}, {}
        for i in said:
            robot = self.robots[i]
            team = [j for j in self.alive if self.robots[j].key in robot.agent.team.robots]
            whole = judge.one_team and team == sorted(judge.standings)
            astray = [j for j in team if moving[j] or (whole and not judge.standings[j].there)]
            # A death moves the optimum at once, and its team can only learn of it by a timeout.
            unaware = len(team) < len(robot.agent.team.robots) and not moving[team].any()
            if astray and i not in self._said and not unaware:
                self.early.append(f"r{i} at {self.now:.1f} s, before r{astray[0]}")
            if astray or (robot.calls.call not in self.latest and not self.side):
                untrue[i] = self._untrue_since.get(i, self.now - STEP)
                self.lingered = max(self.lingered, self.now - untrue[i])
        self._said, self._untrue_since = said, untrue


def _call_with_mishap(team, mishap):
    """Call a meeting. A robot that is dead at the end stays so until the next errands."""
    dice = team.dice
    first, second = dice.sample(team.alive, 2)
    if mishap == "cut":  # One side is called more often, and the other later.
        side = dice.sample(team.alive, dice.randint(1, len(team.alive) - 1))
        team.cut(side)
        for meet in (True, False, True, False):
            team.call(dice.choice(side), meet)
            team.wait(dice.uniform(0.5, 2))
        first = dice.choice([i for i in team.alive if i not in side])
    elif mishap == "late":
        team.dead.add(second)
    elif mishap == "forgetful caller":  # It is called before it has heard anyone.
        team.restart(first)
    team.call(first, True)
    if mishap == "race":
        team.call(second, dice.random() < 0.5, racing=True)
        if team.wait(20, team.agrees) and not team.robots[first].calls.call.meet:
            team.call(first, True)
    elif mishap != "none":
        team.wait(dice.uniform(1, 12))
    if mishap == "second call":
        team.call(second, True)
    elif mishap == "cut":
        team.cut(())
    elif mishap in ("death", "restart"):
        team.dead.add(second)
        team.wait(8 if mishap == "death" else dice.uniform(0.6, 6))
    if mishap in ("late", "restart"):
        team.restart(second)


def _meet(team, mishap):
    if mishap in ("cut", "late"):  # Nobody can avoid a robot that is driven on while it is unheard.
        team.wait(3.0)
    began, judge = team.now, team.trial.judge
    _call_with_mishap(team, mishap)
    settled = team.now

    def over():
        idle = team.now - max(judge.last_motion, settled) > 60
        return idle or (team.says_met() and judge.met)

    team.wait(PATIENCE, over)
    met, seconds = bool(team.says_met() and judge.met), team.now - began
    team.wait(team.dice.uniform(0, 3))
    team.wait(60, lambda: team.error() <= TOLERANCE)
    healths = [team.robots[i].health() for i in team.alive]
    anchored = all(h.values["call"] == f"meet {h.values.get('meeting')}" for h in healths)
    explained = met or not all(health.ok for health in healths)
    possible = met or way_exists(team.trial)
    return Ending(
        mishap, team.agrees() and anchored, team.error(), possible, met, explained, seconds
    )


def trial(seed):
    """Run `seed` to its end, or to a meeting that fails."""
    loaded, kind, setting = scenario(seed)
    team, endings = Team(loaded), []
    for _ in range(MEETINGS):
        for robot in sorted(team.dead):
            team.restart(robot)
        if endings:
            team.call(team.dice.choice(team.alive), False)
            assert team.wait(30, team.agrees), f"seed {seed}: the team did not hold"
        team.wait(1.0)
        team.run_errands(team.dice.uniform(5, 12))
        endings.append(_meet(team, team.dice.choice(MISHAPS)))
        if endings[-1].way_exists and not endings[-1].met:
            break
    return Run(seed, kind, setting, endings, team.trial.outcome, team.early, team.lingered)
