"""The search for the quickest place, as a reformulation."""

from collections.abc import Mapping, Sequence
from typing import cast

import numpy as np

from shsvl_ros.common.arrays import Array
from shsvl_ros.core.objectives import Objective, Rendezvous
from shsvl_ros.core.reformulations.base import STILL_CHOOSING, Readout, Reformulation
from shsvl_ros.core.reformulations.travel.constants import (
    CENTRAL_STEPS,
    DECISION_DELAY,
    ERROR_MARGIN,
    STILL,
)
from shsvl_ros.core.reformulations.travel.search import Search
from shsvl_ros.core.reformulations.travel.search_space import SearchSpace
from shsvl_ros.core.reformulations.travel.travel_time import TravelTime
from shsvl_ros.core.shsvl.constants import RECENTRE_RATIO
from shsvl_ros.core.shsvl.convergence import ConvergenceMonitor


class Quickest(Reformulation):
    """Finds the place in `space` with the least sum of weighted times, or the least `latest`."""

    recentre_ratio = RECENTRE_RATIO

    def __init__(self, space: SearchSpace, latest: bool) -> None:
        self.space, self.latest = space, latest
        self.signature = ("travel", latest, *space.signature)

    def size(self, dimension: int) -> int:
        """Return the length of z."""
        return Search(self.space, self.latest).size

    def readout(self, objective: Objective, weight: float) -> Readout:
        """Return a readout that runs one robot's search."""
        return _SearchReadout(self, objective, weight)

    def cost(self, objectives: Sequence[Objective], weights: Sequence[float], x: Array) -> float:
        """Return the sum, or the largest, of the robots' weighted seconds to x."""
        robots = zip(cast(Sequence[TravelTime], objectives), weights, strict=True)
        way = self.space.way
        times = [w * way(complex(*one.anchor), complex(*x)) / one.speed for one, w in robots]
        return max(times) if self.latest else sum(times)

    @property
    def sites(self) -> Mapping[str, complex]:
        """The sites that the search chooses among."""
        return self.space.sites

    def optimum(self, objectives: Sequence[Objective], weights: Sequence[float]) -> Array | None:
        """Return where the same search ends if its means are exact."""
        searches = [Search(self.space, self.latest) for _ in objectives]
        robots = [*zip(searches, cast(Sequence[TravelTime], objectives), weights, strict=True)]
        z = np.zeros(searches[0].size)
        for _ in range(CENTRAL_STEPS):
            before, z = (
                z,
                np.mean([search.contribution(one, w) for search, one, w in robots], axis=0),
            )
            for search in searches:
                search.read(z, np.abs(z - before), 1.0)
            if searches[0].agreed and np.array_equal(z, before):
                break
        answer = searches[0].answer
        return None if answer is None else np.array([answer.real, answer.imag])


class _SearchReadout(Readout):
    why_unknown = STILL_CHOOSING

    def __init__(self, reformulation: Quickest, objective: Objective, weight: float) -> None:
        self._search = Search(reformulation.space, reformulation.latest)
        super().__init__(reformulation, objective, weight)
        self._agreed = 0.0

    def set_cost(self, objective: Objective, weight: float) -> None:
        self._own = cast(TravelTime, objective), weight
        self.cost = Rendezvous(self._search.contribution(*self._own, self.census)), 1.0

    def candidates(self) -> tuple[complex, ...]:
        return self._search.candidates()

    def reset_monitors(self) -> None:
        super().reset_monitors()
        self._means = ConvergenceMonitor(period=1)  # A decision needs this round's errors.
        self._search.wait()
        self.known = False

    def read(self, z: Array, rho: float) -> None:
        if not np.isfinite(z).all():
            return
        search, elapsed = self._search, (1 - rho) / DECISION_DELAY
        self._means.observe(z, rho)
        before, errors = search.answer, np.broadcast_to(self._means.errors, z.shape)
        search.read(z, ERROR_MARGIN * errors, elapsed)
        self.set_cost(*self._own)
        answer = search.answer
        steady = answer is not None and before is not None and abs(answer - before) < STILL
        self._agreed = self._agreed + elapsed if search.agreed and steady else 0.0
        self.known = self._agreed > 1 and (self.known or search.sure)
        if self.known and answer is not None:
            self.estimate = np.array([answer.real, answer.imag])
            self.monitor.observe(self.estimate, rho)
