"""Small swarms for the tests of driving, which are told where the rendezvous is."""

import math
from dataclasses import replace
from itertools import count
from types import SimpleNamespace

import numpy as np
from shsvl_ros.drive.beacon import Beacon

from shsvl_ros import Network, Rendezvous, assemble, ring
from shsvl_ros.core.rounds import Rounds
from shsvl_ros.drive.parameters import rules_for
from shsvl_ros.drive.settings import Drive, Simulator
from shsvl_ros.robot.body import Body
from shsvl_ros.robot.robot import Robot
from shsvl_ros.sim.floor import Floor
from shsvl_ros.sim.swarm import VirtualSwarm
from support.agents import terms_for

_SESSIONS = count(100)


def rules_at(points, places=None, loss=0.3, **settings):
    """Return rules for robots r0, r1, ... that start at `points`, facing east."""
    names = [f"r{i}" for i in range(len(points))]
    starts = [None if point is None else (point.real, point.imag, 0.0) for point in points]
    offsets = places and [(place.real, place.imag) for place in places]
    return rules_for(Drive(**{"pose_frame": "world", **settings}), names, starts, offsets, loss)


def beacon_of(rules, robot, position, time=0.0, **details):
    """Return a beacon from `robot`, which hears session 1 at once and on the same clock."""
    own = {"name": rules.names[robot], "session": 10 + robot, "digests": rules.digests}
    details = {**own, "echoes": ((1, 0.0),), "quiet": details.get("still", True), **details}
    return Beacon(robot, position, time=time, **details)


class Told(Rounds):
    """Takes the place of a robot's rounds: its estimate is `where()`, a point or None."""

    def __init__(self, rules, where):
        names = tuple(rules.names)
        terms = replace(terms_for(ring(len(names))), names=names)
        super().__init__(terms, rules.index, Rendezvous([0, 0]), 1.0, Network(loss=rules.loss))
        self._where, self.due = where, math.inf

    @property
    def agent(self):
        if (point := self._where()) is None:
            return None
        estimate = np.array([point.real, point.imag])
        return SimpleNamespace(
            robot=self.robot,
            estimate=estimate,
            in_company=True,
            round=0,
            team=SimpleNamespace(robots=()),
            name_of=None,
            readout=SimpleNamespace(
                known=True, progress=SimpleNamespace(remaining=0.0, at_worst=0.0)
            ),
            unheeded=(),
            choice=None,
        )

    @agent.setter
    def agent(self, _):
        pass


def told_robot(rules, where):
    return Robot(Told(rules, where), Body(rules, next(_SESSIONS)))


class ToldSwarm(VirtualSwarm):
    """`rendezvous` is a point, or a function of the robot and the time.

    `lost(sender, hearer)` drops beacons, on top of the rules' loss. `sent` counts them.
    """

    def __init__(self, points, rendezvous, simulator=None, **details):
        self.rules = rules_at(points, **details)
        self.rendezvous = rendezvous if callable(rendezvous) else lambda *_: rendezvous
        self.lost, self.sent = lambda *_: False, 0
        plain = assemble(ring(len(points)), [Rendezvous([0, 0])] * len(points))
        robots = [
            replace(r, start=at) for r, at in zip(plain.robots, self.rules[0].starts, strict=True)
        ]
        settings = {"drive": self.rules[0].drive, "simulator": Simulator(**simulator or {})}
        scenario = replace(plain, robots=tuple(robots), **settings)
        super().__init__(scenario, floor=Floor(scenario))

    @property
    def pilots(self):
        return [robot.body.pilot for robot in self.robots]

    def broadcast(self, sender, beacon):
        self.sent += 1
        for i, robot in enumerate(self.robots):
            if i not in self.dead and not self.lost(sender, i):
                robot.receive_beacon(self.now, beacon)

    def _fresh_robot(self, number):
        return told_robot(self.rules[number], lambda: self.rendezvous(number, self.now))
