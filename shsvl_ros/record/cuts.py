"""Which links the scenario's `network` has cut altogether."""

import math
from collections import deque
from collections.abc import Mapping

from shsvl_ros.scenario.model import Scenario

_MIN_OUTAGE = 2.0
"""Seconds for which a link must lose everything to be cut, and not merely lossy."""


class Cuts:
    """Tracks the links that are out of radio range, or whose loss trace is at 100%.

    `links` holds the names of the hearer and the sender of each. The set is replaced whenever it
    changes, so a caller can detect a change by identity.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.links: frozenset[tuple[str, str]] = frozenset()
        self._range = scenario.network.range
        self._dead: set[tuple[str, str]] = set()
        changes = []
        for hearer, traces in scenario.traces.items():
            for sender, trace in traces.items():
                since = None
                for time, loss in zip((*trace.times, math.inf), (*trace.losses, 0.0), strict=True):
                    if loss == 1:
                        since = time if since is None else since
                    elif since is not None:
                        if time - since >= _MIN_OUTAGE:
                            changes += [(since, (hearer, sender)), (time, (hearer, sender))]
                        since = None
        self._changes = deque(sorted(changes))

    def advance(self, now: float, positions: Mapping[str, complex]) -> None:
        """Move on to `now`, when the robots are at `positions`."""
        while self._changes and self._changes[0][0] <= now:
            self._dead ^= {self._changes.popleft()[1]}
        links = self._dead
        if reach := self._range:
            pairs = positions.items()
            links = links | {(i, j) for i, a in pairs for j, b in pairs if abs(a - b) > reach}
        if links != self.links:
            self.links = frozenset(links)
