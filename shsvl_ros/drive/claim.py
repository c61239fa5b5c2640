"""Sharing out parking places in an open roster, where no list can.

Each robot claims a cell of the honeycomb, and the ledger tells the others. It keeps its cell while
others come and go, unless a senior robot claims the same, or the team has shrunk by a whole ring.
"""

from collections.abc import Sequence

from shsvl_ros.core.entry import NO_PLACE
from shsvl_ros.drive.places import cells
from shsvl_ros.drive.rules import DriveRules, spacing

_UNCONTESTED = 0.5
"""Seconds for which a claim must stand before it is driven to."""


class Claim:
    """`place` is relative to the rendezvous, and None until the robot has one."""

    def __init__(self, rules: DriveRules) -> None:
        self._needed = rules.open and not rules.has_offset
        self.place = None if self._needed else rules.place
        self.cell = NO_PLACE
        self._spacing, self._since = spacing(rules.drive), 0.0

    def update(self, now: float, offset: complex, claims: Sequence[tuple[int, bool]]) -> None:
        """Take the robot's `offset` from the rendezvous, and each teammate's cell and seniority."""
        if not self._needed:
            return
        count = len(claims) + 1
        lattice = cells(count + 24)  # enough to finish any ring
        allowed = sum(ring <= lattice[count - 1][0] for ring, _ in lattice)
        taken = {cell for cell, _ in claims if cell < len(lattice)}
        if self.cell >= allowed or (self.cell, True) in claims:
            last = len(taken) == len(claims) and taken >= set(range(count - 1))
            free = [cell for cell in range(allowed if last else count) if cell not in taken]
            self.cell = min(free, key=lambda cell: abs(self._spacing * lattice[cell][1] - offset))
            self._since = now
        elif now - self._since >= _UNCONTESTED:
            points = [lattice[cell][1] for cell in taken | {self.cell}]
            self.place = self._spacing * (lattice[self.cell][1] - sum(points) / len(points))

    def give_up(self) -> None:
        """Claim nothing, so that a robot which comes back displaces nobody."""
        if self._needed:
            self.cell, self.place = NO_PLACE, None
