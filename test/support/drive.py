"""Parts for the tests of driving: rules, beacons, and robots that are told the meeting point."""

import math
from dataclasses import replace
from itertools import count

import numpy as np

from shsvl_ros import Network, Rendezvous, ring
from shsvl_ros.drive.estimate import Estimate
from shsvl_ros.drive.neighbors.beacon import Beacon
from shsvl_ros.drive.neighbors.table import Region
from shsvl_ros.drive.parameters import rules_for
from shsvl_ros.drive.settings import Drive
from shsvl_ros.faults.injector import FaultInjector
from shsvl_ros.robot.body import Body
from shsvl_ros.robot.robot import Robot
from support.agents import config_for

_SESSIONS = count(100)


def rules_at(points, places=None, loss=0.3, **settings):
    """Return rules for robots r0, r1, ... that start at `points`, facing east."""
    names = [f"r{i}" for i in range(len(points))]
    starts = [None if point is None else (point.real, point.imag, 0.0) for point in points]
    offsets = places and [(place.real, place.imag) for place in places]
    return rules_for(Drive(**{"pose_frame": "world", **settings}), names, starts, offsets, loss)


def beacon_of(rules, robot, position, version=1, **details):
    """Return a beacon from `robot`, whose session is 10 more than its number."""
    own = {"name": rules.names[robot], "session": 10 + robot, "digests": rules.digests}
    return Beacon(robot, position, version=version, **{**own, "radius": 0.15, **details})


def body_at(*points, radius=0.15, **details):
    """Return the region of a robot that stands at the first point and has reserved the others."""
    return Region(np.array(points, dtype=complex), radius, **details)


def line(start, end):
    """Return points 5 cm apart, after `start` and up to `end`."""
    return np.linspace(start, end, round(abs(end - start) / 0.05) + 1, dtype=complex)[1:]


class ToldRobot(Robot):
    """A robot with no agent. Its estimate is `where()`, which is a point or None."""

    def __init__(self, rules, where):
        config = replace(config_for(ring(len(rules.names))), names=rules.names)
        faults, session = FaultInjector(rules.index, Network(loss=rules.loss)), next(_SESSIONS)
        cost, body = Rendezvous([0, 0]), Body(rules, session)
        super().__init__(config, rules.index, cost, 1.0, faults, session, body)
        self._where, self._handover, self.round_due = where, self, math.inf

    def estimate_of(self, agent):
        point = self._where()
        return Estimate() if point is None else Estimate(point, True, frozenset(self.config.names))
