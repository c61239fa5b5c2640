"""Bumpless transfer: changing the graph of a settled team without moving its estimates.

At the optimum, the differences in y balance the gradient of each robot's own cost. Another graph
needs other differences, and Algorithm 2 can make them only by moving x. So a robot that hears of a
change *holds* x for a while, and moves y alone (`Optimizer.hold`). That is plain consensus, which
is quick, and the algorithm then goes on from its fixed point on the new graph.

Correctness does not depend on the transfer: the algorithm converges from any state, and every hold
ends.
"""

from shsvl_ros.core.shsvl.constants import (
    BUDGET_RECOVERY,
    HOLD_BUDGET,
    HOLD_MARGIN,
    HOLD_MEMORY,
    HOLD_THRESHOLD,
    HOLD_TIME_CONSTANTS,
    HOLD_WARM_UP,
    MAX_HOLD,
)
from shsvl_ros.core.shsvl.convergence import ConvergenceMonitor


class BumplessTransfer:
    """Decides in which rounds a robot holds its estimate."""

    def __init__(self) -> None:
        self.monitor = ConvergenceMonitor(memory=HOLD_MEMORY)
        """Watches the optimizer's x in the rounds in which that is not held."""
        self._rounds_left = self._budget_used = 0
        self._exhausted = False

    @property
    def holding(self) -> bool:
        """Whether the estimate is being held."""
        return self._rounds_left > 0

    @property
    def prolonged(self) -> bool:
        """Whether further changes have extended this hold beyond the longest single one."""
        return self.holding and self._budget_used > MAX_HOLD

    def is_worthwhile(self, largest_difference: float) -> bool:
        """Return whether to hold for a change of graph, given the largest difference in y."""
        settled = self.monitor.has_settled(HOLD_THRESHOLD * largest_difference)
        return self.holding or (settled and self.monitor.rounds >= HOLD_WARM_UP)

    def begin(self, sigma: float) -> None:
        """Begin a hold, or extend one, for a team whose graph has this σ."""
        rounds = HOLD_MARGIN + HOLD_TIME_CONSTANTS / (1 - min(sigma, 0.999))
        self._rounds_left = max(self._rounds_left, int(min(rounds, MAX_HOLD)))

    def cancel(self) -> None:
        """End any hold, because the optimum has moved."""
        self._rounds_left = 0

    def step(self) -> bool:
        """Count a round, and return whether the estimate is held in it."""
        held = self.holding and not self._exhausted
        self._rounds_left = self._rounds_left - 1 if held else 0
        self._budget_used = max(self._budget_used + (1 if held else -BUDGET_RECOVERY), 0)
        # A budget that has run out must be earned back in full.
        self._exhausted = self._budget_used >= (1 if self._exhausted else HOLD_BUDGET)
        return held
