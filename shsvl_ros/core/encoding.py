"""What robots agree on among themselves, where that is not the answer as the user sees it.

A problem that is badly conditioned can often be traded for one that is not. Robots then run
Algorithm 2 on other costs, of a variable z, and each reads the answer x from its own z.
"""

from collections.abc import Sequence

from shsvl_ros.core.arrays import Array
from shsvl_ros.core.objectives import Objective, central_optimum
from shsvl_ros.core.readout import Readout


class Encoding:
    """The plain case, in which z is x."""

    signature: tuple[object, ...] = ()
    """What robots must have in common for their z to mean the same. The plain case needs none."""

    rounds_kept: float | None = None
    """If z needs its digits however small it is: the most rounds of it that y may hold."""

    def size(self, dimension: int) -> int:
        """Return the length of z, given that of x."""
        return dimension

    def recast(self, objective: Objective, weight: float) -> tuple[Objective, float]:
        """Return the cost of z, and its weight, that stand for a robot's own."""
        return objective, weight

    def readout(self, objective: Objective, weight: float) -> Readout:
        """Return what stands between one robot's own cost and its z."""
        return Readout(self, objective, weight)

    def answer(self, z: Array) -> Array:
        """Return x, for a z whose `divisor` is positive."""
        return z

    def divisor(self, z: Array) -> float | None:
        """Return what `answer` divides by, if it divides."""
        return None

    def cost(self, objectives: Sequence[Objective], weights: Sequence[float], x: Array) -> float:
        """Return what the answer x costs the swarm."""
        return sum(w * float(f.value(x)) for f, w in zip(objectives, weights, strict=True))

    def name_of(self, x: Array) -> str | None:
        """Return what the user calls the answer x, if anything."""
        return None

    def optimum(self, objectives: Sequence[Objective], weights: Sequence[float]) -> Array | None:
        """Return the answer as one computer would find it; None if there is none. No robot asks."""
        return central_optimum(objectives, weights) if any(weights) else None


PLAIN = Encoding()
