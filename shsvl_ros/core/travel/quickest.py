"""The search, as an encoding."""

from collections.abc import Sequence
from typing import cast

import numpy as np

from shsvl_ros.core.arrays import Array
from shsvl_ros.core.encoding import Encoding
from shsvl_ros.core.objectives import Objective, Rendezvous
from shsvl_ros.core.readout import Readout
from shsvl_ros.core.travel.ground import Ground
from shsvl_ros.core.travel.search import Search
from shsvl_ros.core.travel.traveller import Traveller

_PATIENCE = 2.0
"""Falls by a factor of e for which a level is watched before it is decided, and an answer too."""
_DOUBT = 1.5
_CENTRAL_STEPS = 40


class Quickest(Encoding):
    """The least total of the weighted times to a place on `ground`, or the least `latest`."""

    rounds_kept = 256

    def __init__(self, ground: Ground, latest: bool) -> None:
        self.ground, self.latest = ground, latest
        self.signature = ("travel", latest, *ground.signature)

    def size(self, dimension: int) -> int:
        """Return the length of z."""
        return Search(self.ground, self.latest).size

    def readout(self, objective: Objective, weight: float) -> Readout:
        """Return one robot's search."""
        return _Decision(self, objective, weight)

    def cost(self, objectives: Sequence[Objective], weights: Sequence[float], x: Array) -> float:
        """Return the weighted seconds."""
        robots = zip(cast(Sequence[Traveller], objectives), weights, strict=True)
        way = self.ground.way
        times = [w * way(complex(*one.anchor), complex(*x)) / one.speed for one, w in robots]
        return max(times) if self.latest else sum(times)

    def name_of(self, x: Array) -> str | None:
        """Return the name of the site at x."""
        return self.ground.name_of(complex(*x))

    def optimum(self, objectives: Sequence[Objective], weights: Sequence[float]) -> Array | None:
        """Return where the same search ends if its means are exact."""
        searches = [Search(self.ground, self.latest) for _ in objectives]
        robots = [*zip(searches, cast(Sequence[Traveller], objectives), weights, strict=True)]
        z = np.zeros(searches[0].size)
        for _ in range(_CENTRAL_STEPS):
            before, z = z, np.mean([search.terms(one, w) for search, one, w in robots], axis=0)
            for search in searches:
                search.read(z, np.abs(z - before), 1.0)
            if searches[0].agreed and np.array_equal(z, before):
                break
        answer = searches[0].answer
        return None if answer is None else np.array([answer.real, answer.imag])


class _Decision(Readout):
    excuse = "its team is still choosing a place"

    def __init__(self, encoding: Quickest, objective: Objective, weight: float) -> None:
        self._search = Search(encoding.ground, encoding.latest)
        super().__init__(encoding, objective, weight)
        self.known, self._agreed = False, 0.0
        self._z, self._doubts = self.cost[0].guess(), np.zeros(self._search.size)

    def revise(self, objective: Objective, weight: float) -> None:
        self._own = cast(Traveller, objective), weight
        self.cost = Rendezvous(self._search.terms(*self._own)), 1.0

    def forget_progress(self) -> None:
        super().forget_progress()
        self._search.wait()
        self.known = False

    def take(self, z: Array, rho: float) -> None:
        if not np.isfinite(z).all():
            return
        search, elapsed = self._search, (1 - rho) / _PATIENCE
        self._doubts = np.maximum(np.abs(z - self._z) * (_DOUBT / (1 - rho)), rho * self._doubts)
        self._z, before = z, search.answer
        search.read(z, self._doubts, elapsed)
        self.revise(*self._own)
        self.inner.count(z, rho)
        answer = search.answer
        steady = answer is not None and before is not None and abs(answer - before) < 1e-3
        self._agreed = self._agreed + elapsed if search.agreed and steady else 0.0
        self.known = self._agreed > 1 and (self.known or search.sure)
        if self.known and answer is not None:
            self.estimate = np.array([answer.real, answer.imag])
            self.progress.count(self.estimate, rho)
