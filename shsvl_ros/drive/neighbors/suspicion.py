"""Whether a teammate may have died or been cut off, before its links have timed out.

Where losses come in bursts, a link needs many seconds to time out, and until then the team's
estimate counts a robot that has gone. So a robot *suspects* the sender of a link that falls silent,
and asks for beacons at the full rate. As with SWIM's indirect probes, any robot's news of the
suspect clears it. If there is none, the robot reports the suspect as *missing*.

A suspicion changes no team and stops no robot. It only keeps robots from calling their places
final, so it may be much quicker than a timeout, and is sometimes wrong.
"""

from collections.abc import Collection

from shsvl_ros.drive.neighbors.table import NeighborTable
from shsvl_ros.drive.parameters import ANSWER_TIME


class Suspicion:
    """One robot's suspects, and its reading of its teammates' reports."""

    def __init__(self, table: NeighborTable) -> None:
        self.missing = False
        """Whether nobody has had news of one of this robot's suspects for `ANSWER_TIME`."""
        self._table = table
        self._suspected_at: dict[str, float] = {}

    @property
    def anyone_missing(self) -> bool:
        """Whether this robot or a teammate reports that."""
        return self.missing or any(n.beacon.misses_teammate for n in self._table.teammates())

    def update(self, now: float, suspects: Collection[str]) -> None:
        """Take the teammates whose links to this robot are silent."""
        self._suspected_at = {name: self._suspected_at.get(name, now) for name in suspects}
        self.missing = any(now - self._last_news(name) > ANSWER_TIME for name in suspects)

    def _last_news(self, name: str) -> float:
        """Return when anyone last had a beacon of a suspect, or when it was suspected, if later."""
        neighbor, since = self._table.by_name.get(name), self._suspected_at[name]
        return max(since, neighbor.advanced_at) if neighbor else since
