"""Parts for the tests of driving: rules, beacons, and robots that are told the meeting point."""

import math
from dataclasses import replace
from itertools import count
from types import SimpleNamespace

import numpy as np

from shsvl_ros import Network, Rendezvous, ring
from shsvl_ros.core.rounds import Rounds
from shsvl_ros.drive.neighbors.beacon import Beacon
from shsvl_ros.drive.neighbors.table import Region
from shsvl_ros.drive.parameters import rules_for
from shsvl_ros.drive.settings import Drive
from shsvl_ros.robot.body import Body
from shsvl_ros.robot.robot import Robot
from support.agents import terms_for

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
            team=SimpleNamespace(robots=tuple(range(len(self.terms.names)))),
            name_of=self.terms.names.__getitem__,
            readout=SimpleNamespace(
                known=True, progress=SimpleNamespace(remaining=0.0, at_worst=0.0)
            ),
            unheeded=(),
            transfer=SimpleNamespace(resting=False),
        )

    @agent.setter
    def agent(self, _):
        pass


def told_robot(rules, where):
    return Robot(Told(rules, where), Body(rules, next(_SESSIONS)))
