"""The interface of a reformulation, and the readout that gives one robot its answer."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from shsvl_ros.common.arrays import Array
from shsvl_ros.core.objectives import Objective, central_optimum
from shsvl_ros.core.shsvl.convergence import ConvergenceMonitor

STILL_CHOOSING = "its team is still choosing a place"
"""Why a readout has no answer while it searches a map."""
_MIN_DIVISOR = 1e-100
"""A divisor below this is zero. Its square is still a double."""
_DIVISOR_DELAY = 2.0
"""Time constants before a divisor is first trusted, since it begins as the robot's own weight."""
_DIVISOR_TOLERANCE = 0.25
"""The relative error up to which a divisor is trusted. One that decays to zero has an error of
about its own size, so it is refused even if it decays four times more slowly than ρ says."""
_FALLBACK_TOLERANCE = 0.05
"""When that trust is lost, the estimate goes back to the last whose divisor was this exact."""


class Reformulation:
    """The plain case, in which z is x. All robots of a swarm share one reformulation."""

    signature: tuple[object, ...] = ()
    """What robots must have in common for their z to mean the same. The plain case needs none."""

    recentre_ratio: float | None = None
    """The multiple of z at which y is shifted back to zero; None to do that at a fixed size.

    z is computed from differences of y, so a y that is much larger than z costs it digits.
    """

    def size(self, dimension: int) -> int:
        """Return the length of z, given that of x."""
        return dimension

    def recast(self, objective: Objective, weight: float) -> tuple[Objective, float]:
        """Return the cost of z, and its weight, that stand for a robot's own cost of x."""
        return objective, weight

    def readout(self, objective: Objective, weight: float) -> Readout:
        """Return a new readout for the robot that has this cost."""
        return Readout(self, objective, weight)

    def answer(self, z: Array) -> Array:
        """Return x, for a z whose `divisor` is positive."""
        return z

    def renumbered(self, z: Array, rounds: int) -> Array:
        """Return z once its robot has skipped `rounds` ahead. It must be linear in z."""
        return z

    def gradient_of_z(self, gradient: Array) -> Array:
        """Return a regression's gradient with respect to z, given that with respect to x."""
        return gradient

    def divisor(self, z: Array) -> float | None:
        """Return the number that `answer` divides by, or None if it does not divide."""
        return None

    def cost(self, objectives: Sequence[Objective], weights: Sequence[float], x: Array) -> float:
        """Return the swarm's total cost at the answer x."""
        return sum(w * float(f.value(x)) for f, w in zip(objectives, weights, strict=True))

    @property
    def sites(self) -> Mapping[str, complex]:
        """The named places among which the answer is chosen, if there are any."""
        return {}

    def name_of(self, x: Array) -> str | None:
        """Return the name of the first site at the answer x; None if no site there has one."""
        return next((name for name, at in self.sites.items() if at == complex(*x)), None) or None

    def optimum(self, objectives: Sequence[Objective], weights: Sequence[float]) -> Array | None:
        """Return the answer of a central solver, or None if there is none. No robot calls this."""
        return central_optimum(objectives, weights) if any(weights) else None


PLAIN = Reformulation()


class Readout:
    """Turns one robot's cost into a cost of z, and its z into an estimate of x.

    `estimate` starts at the robot's own guess, and stands still while the answer is not `known`.
    `monitor` watches the estimate.
    """

    why_unknown = "its team's weights are all 0, or their mean has yet to settle"
    census = 1.0
    """The team's size if this robot is the team's first, and otherwise 0; the agent sets it. A
    running mean of these numbers settles at 1 only if it includes every teammate."""

    def __init__(self, reformulation: Reformulation, objective: Objective, weight: float) -> None:
        self.estimate = self._fallback = objective.guess().astype(float)
        self._reformulation, self.known = reformulation, True
        self.set_cost(objective, weight)
        self._divisor = ConvergenceMonitor()
        self.reset_monitors()

    def set_cost(self, objective: Objective, weight: float) -> None:
        """Take the robot's own cost, and set `cost` to the cost of z and its weight."""
        self.cost = self._reformulation.recast(objective, weight)

    def candidates(self) -> tuple[complex, ...]:
        """Return points on the floor among which the answer will lie, with the likeliest first.

        There are none unless that can be told before the answer is `known`.
        """
        return ()

    def reset_monitors(self) -> None:
        """Judge the convergence afresh, because the optimum has moved."""
        self.monitor = ConvergenceMonitor()

    def read(self, z: Array, rho: float) -> None:
        """Read the z of a round that was run at the rate `rho`."""
        divisor, watched = self._reformulation.divisor(z), self._divisor
        if divisor is not None:
            watched.observe(np.array([divisor]), rho)
            ready = watched.age >= _DIVISOR_DELAY and divisor > _MIN_DIVISOR
            self.known = ready and watched.has_settled(_DIVISOR_TOLERANCE * divisor)
        if not self.known:
            self.estimate = self._fallback
            return
        self.estimate = self._reformulation.answer(z)
        self.monitor.observe(self.estimate, rho)
        if divisor is not None and watched.has_settled(_FALLBACK_TOLERANCE * divisor):
            self._fallback = self.estimate
