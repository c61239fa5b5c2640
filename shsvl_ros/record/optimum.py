"""The answer that the robots should find, worked out centrally. No robot ever sees it."""

from collections.abc import Iterable, Sequence

import numpy as np

from shsvl_ros.core.arrays import Array
from shsvl_ros.core.events import Schedule
from shsvl_ros.core.graph import component
from shsvl_ros.core.objectives import Anchored
from shsvl_ros.core.objectives.central import central_optimum
from shsvl_ros.scenario.model import Scenario


class CentralOptimum:
    """Follows the robots' costs and the scenario's partitions."""

    def __init__(self, scenario: Scenario) -> None:
        self._hears = scenario.graph.hears
        self._objectives = [robot.objective for robot in scenario.robots]
        self._weights = [robot.weight for robot in scenario.robots]
        self._schedule = Schedule(scenario.events)
        self._optima: dict[int, Array] = {}

    @property
    def absent(self) -> set[int]:
        """The robots that the scenario has sent away."""
        return self._schedule.absent

    def advance(self, now: float) -> None:
        """Play the events that are due by `now`."""
        for event in self._schedule.advance(now):
            self._optima = {}
            for robot in event.robots:
                self.revise(robot, event.weight, event.anchor)

    def revise(self, robot: int, weight: float | None, anchor: Sequence[float] | None) -> None:
        """Note a robot's weight or anchor."""
        objective = self._objectives[robot]
        if weight is not None and weight != self._weights[robot]:
            self._weights[robot], self._optima = weight, {}
        if anchor is None or not isinstance(objective, Anchored):
            return
        if not np.array_equal(anchor, objective.anchor):  # robots repeat theirs every second
            self._objectives[robot], self._optima = objective.moved(anchor), {}

    def optima(self, alive: Iterable[int]) -> dict[int, Array]:
        """Return, for each robot `alive`, the optimum of those it is strongly connected to."""
        alive = set(alive)
        if alive != self._optima.keys():
            hears = [
                [j for j in row if j in alive and not self._schedule.separates(i, j)]
                for i, row in enumerate(self._hears)
            ]
            self._optima = {}
            while left := alive - self._optima.keys():
                team = component(hears, min(left))
                optimum = central_optimum(
                    [self._objectives[i] for i in team], [self._weights[i] for i in team]
                )
                self._optima.update(dict.fromkeys(team, optimum))
        return self._optima
