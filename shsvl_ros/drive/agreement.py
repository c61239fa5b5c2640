"""Whether a team agrees on its meeting point well enough for one robot to set off, or to park."""

import math

from shsvl_ros.drive import parameters as tuned
from shsvl_ros.drive.estimate import AnchorWatch, Estimate, EstimateFilter
from shsvl_ros.drive.neighbors.connectivity import Connectivity
from shsvl_ros.drive.neighbors.suspicion import Suspicion
from shsvl_ros.drive.neighbors.table import NeighborTable
from shsvl_ros.drive.parameters import DriveRules
from shsvl_ros.drive.planning.floor import Floor


class Agreement:
    """Compares one robot's estimate with those in its teammates' beacons, during one meeting."""

    def __init__(
        self, rules: DriveRules, table: NeighborTable, connectivity: Connectivity, floor: Floor
    ) -> None:
        self.estimate = Estimate()
        """The estimate that teammates should compare with theirs."""
        self.filter, self.anchor = EstimateFilter(rules.drive.max_speed), AnchorWatch()
        self.suspicion = Suspicion(table)
        self.early = False
        """Whether the robot may drive because the direction is clear, though the point is not."""
        self._rules, self._table = rules, table
        self._connectivity, self._floor = connectivity, floor
        self._answered_by: frozenset[str] = frozenset()  # The team of the last steady estimate.

    @property
    def moving(self) -> bool:
        """Whether the robot's own estimate is missing, or moves too fast to drive to."""
        return self.estimate.point is None or not self.filter.steady

    @property
    def unsettled(self) -> bool:
        """Whether the meeting point that is in use may yet move."""
        if self.suspicion.anyone_missing:
            return True
        if self.filter.deviation:
            return self.filter.rough
        estimate = self.estimate
        # Under bursts of loss, the optimizer takes many seconds to drop a robot that has left.
        if estimate.point is None or any(n.beacon.goodbye for n in self._table.teammates()):
            return True
        stirred = abs(estimate.point - (self.filter.point or 0j))
        apart = max([estimate.error, *self._differences()])
        frozen = estimate.holding and apart > tuned.SETTLED_WHEN_HOLDING
        return frozen or max(estimate.error, stirred) > tuned.UNSETTLED

    def update(self, now: float, estimate: Estimate) -> None:
        """Take the optimizer's estimate. A noisy one is replaced by its filtered point."""
        self.suspicion.update(now, estimate.suspects)
        # Under `reanchor`, robots that aimed ahead of their own mean would drive off for ever.
        self.anchor.update(now, None if self._rules.reanchor else estimate.anchor)
        streamed = self.anchor.streamed or any(n.beacon.streamed for n in self._table.teammates())
        self.filter.update(now, estimate, self._connectivity.strung_out, streamed)
        if self.filter.deviation:
            estimate = estimate._replace(point=self.filter.point, error=0.0, holding=False)
        self.estimate = estimate

    def allows_driving(self, position: complex, offset: complex, under_way: bool) -> bool:
        """Return whether the robot may head for its place, which is `offset` from the estimate.

        This also sets `early`. A robot that is already `under_way` tolerates more doubt.
        """
        steady = not (self.moving or self._disagrees(tuned.AGREEMENT))
        if steady and self.estimate.from_stable_team:
            self._answered_by = self.estimate.team
        self.early = not steady and self._direction_is_clear(position, offset, under_way)
        return steady or self.early

    def forget_answer(self) -> None:
        """Let the robot set off early again, as it may before its team's first answer."""
        self._answered_by = frozenset()

    def _direction_is_clear(self, position: complex, offset: complex, under_way: bool) -> bool:
        """Return whether the robot would gain by driving, wherever the meeting point ends up.

        That holds only while the team works out its first answer. An answer that has been steady
        moves again because something has changed, and its error then says little.
        """
        point, estimate, rules = self.filter.point, self.estimate, self._rules
        if point is None or self._connectivity.anyone_strung_out or self.filter.deviation:
            return False
        if estimate.team <= self._answered_by or not rules.drive.steer:
            return False
        doubt = estimate.doubt(position, self._floor.distance)
        if doubt == math.inf:
            return False
        way = self._floor.distance(position, point + offset) - rules.spacing
        leeway = way * tuned.CLEAR_DIRECTION[under_way]
        return doubt < leeway and not self._disagrees(leeway)

    def _disagrees(self, tolerance: float) -> bool:
        """Return whether most teammates' estimates are over `tolerance` metres from this one."""
        apart = [] if self._connectivity.strung_out else self._differences()
        if max(apart, default=0.0) <= tolerance:
            return False
        most = tolerance + 2 * self.filter.deadband
        most += abs(self.filter.velocity) * tuned.CATCHING_UP  # Their beacons are older.
        return 2 * sum(metres > most for metres in apart) > len(apart)

    def _differences(self) -> list[float]:
        """Return the metres from this robot's estimate to each teammate's."""
        point, theirs = self.estimate.point, (n.beacon.estimate for n in self._table.teammates())
        return [] if point is None else [abs(at - point) for at in theirs if at is not None]
