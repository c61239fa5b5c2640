"""Three whole robots in a room, in virtual time."""

import math

import numpy as np

from shsvl_ros import load
from shsvl_ros.sim.floor import Floor
from shsvl_ros.sim.swarm import VirtualSwarm

ROOM = {"a": [1.5, 1.5, 2.0], "b": [6.0, 1.8, 3.14], "c": [4.0, 5.5, -1.57]}
SHAKY = {"lag": 0.2, "acceleration": 2, "turn_acceleration": 6, "slip": 0.2}
SHAKY |= {"noise": 0.02, "yaw_noise": math.radians(3)}


def scenario_of(starts=ROOM, **sections):
    robots = [{"name": name, "start": start} for name, start in starts.items()]
    return load({"robots": robots, "network": {"loss": 0.3}, **sections})


class Room(VirtualSwarm):
    """`driven` is each robot's true path, in metres; `doubted`, those that ever doubted a pose."""

    def __init__(self, starts=ROOM, **sections):
        scenario = scenario_of(starts, **sections)
        super().__init__(scenario, floor=Floor(scenario))
        self.driven, self.doubted = np.zeros(len(self.robots)), set()

    def run(self, seconds):
        for _ in range(round(seconds * 10)):
            before = self.floor.positions
            super().run(0.1)
            self.driven += np.abs(self.floor.positions - before)
            beliefs = enumerate(robot.body.belief for robot in self.robots)
            self.doubted |= {i for i, belief in beliefs if belief and belief.suspicion}

    def until(self, condition, limit=120.0):
        end = self.now + limit
        while not condition():
            assert self.now < end, [
                (self.says(i), self.values(i).get("drive")) for i in self.agents
            ]
            self.run(0.1)

    def says(self, robot):
        return "; ".join(self.robots[robot].health().complaints) or "ok"

    def values(self, robot):
        return self.robots[robot].health().values

    def misses(self):
        """Return how far each robot truly is from its place about the true optimum."""
        specs = self.scenario.robots
        optimum = np.mean([complex(*s.start[:2]) - complex(*s.offset or ()) for s in specs])
        return np.abs(self.floor.positions - optimum - [r.body.rules.place for r in self.robots])

    def parks(self, within=0.1):
        """Wait until all say that they are parked and well, and check that this is so."""
        everyone = set(range(len(self.robots)))
        self.until(lambda: self.parked == everyone and {self.says(i) for i in everyone} == {"ok"})
        self.run(1.0)
        assert self.misses().max() < within
        assert self.floor.least_gap > 0
