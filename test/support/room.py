"""Three whole robots in a room, in virtual time, before the judge."""

import math

import numpy as np

from shsvl_ros import load
from shsvl_ros.sim.floor import Floor
from shsvl_ros.sim.swarm import VirtualSwarm
from shsvl_ros.sim.trial import Trial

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
        self.trial = Trial(self)

    def run(self, seconds):
        for _ in range(round(seconds * 10)):
            before = self.floor.positions
            super().run(0.1)
            self.trial.observe()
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

    def there(self, robot):
        """Return whether the judge finds a robot at the meeting point, or at its slot."""
        return self.trial.judge.standings[robot].there

    def parks(self, within=0.1, limit=120.0):
        """Wait until all who run say that they are parked and well, and check that this is so."""

        def well():
            return self.parked == set(self.agents) and {*map(self.says, self.agents)} == {"ok"}

        self.until(well, limit)
        self.run(1.0)
        assert self.trial.outcome.clean, self.trial.outcome
        for i in self.agents:
            assert abs(self.floor.positions[i] - self.robots[i].body.goal) < within

    def gathers(self, limit=120.0):
        """Wait until all who run have parked and met, whatever they say of those that do not."""
        self.until(lambda: self.parked == set(self.agents) and self.trial.outcome.met, limit)
        assert self.trial.outcome.clean, self.trial.outcome
