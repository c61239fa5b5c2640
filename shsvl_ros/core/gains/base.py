"""The interface through which an agent gets its gains, and the gains that come from a table."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from enum import Enum, auto

from shsvl_ros.common.transitions import TransitionLog
from shsvl_ros.core.gains.constants import UNCERTIFIED_RATE
from shsvl_ros.core.gains.tuning import Tuning
from shsvl_ros.core.graph.digraph import Graph
from shsvl_ros.core.graph.team import Team
from shsvl_ros.core.links.link import Link
from shsvl_ros.core.wire.packet import Packet

_GAIN_BITS = (1 << 40) - 1
"""The bits of a gain id that determine the gains. The others carry a request for the next epoch."""


class GainState(Enum):
    """Whether the rate of the gains in use is proved.

    Adaptive gains begin as `PROVING`, and end as one of the others when their proof does. Gains
    from a table are `CERTIFIED` or `UNCERTIFIED` at once.
    """

    PROVING = auto()
    CERTIFIED = auto()
    UNCERTIFIED = auto()


class Gains(ABC):
    """One robot's gains. Its attributes are valid once `regroup` has been called."""

    tuning: Tuning
    """The gains in use, and what is proved of them."""
    rho: float
    """The rate to expect, whether or not it is proved."""
    id: int
    """The gain id for the robot's packets."""

    def __init__(self, log: TransitionLog | None = None) -> None:
        self.state, self._log = GainState.UNCERTIFIED, log or TransitionLog()

    @abstractmethod
    def regroup(self, team: Team) -> None:
        """Choose the gains for a team whose robots or links have changed."""

    @abstractmethod
    def step(self, number: int, packets: Mapping[int, Packet], links: Collection[Link]) -> bool:
        """Begin round `number` with teammates' `packets`. Return whether the gains have changed."""

    def matches(self, gain_id: int) -> bool:
        """Return whether a packet with this gain id was made with the gains that are in use."""
        return not (gain_id ^ self.id) & _GAIN_BITS

    def _enter(self, state: GainState, cause: str) -> None:
        self._log.note("gains", self.state, state, cause)
        self.state = state


class TabledGains(Gains):
    """Gains from a `table` whose fastest row comes first. The gain id is the number of the row.

    A row with no σ is certified for `given_graph` alone, which is None if robots pick their links.
    """

    def __init__(
        self, table: Sequence[Tuning], given_graph: Graph | None, log: TransitionLog | None = None
    ) -> None:
        super().__init__(log)
        self._table, self._given_graph = table, given_graph

    def regroup(self, team: Team) -> None:
        """Take the first row that covers the team's graph, or else the last."""
        self.id, covered = self._row_for(team.graph)
        self.tuning = self._table[self.id]
        self.rho = self.tuning.rho or UNCERTIFIED_RATE
        certified = covered and self.tuning.rho is not None
        cause = f"a team of {len(team.robots)} with σ = {team.sigma:.3f} takes row {self.id}"
        self._enter(GainState.CERTIFIED if certified else GainState.UNCERTIFIED, cause)

    def step(self, number: int, packets: Mapping[int, Packet], links: Collection[Link]) -> bool:
        """Return False, because these gains depend on the graph alone."""
        return False

    def _row_for(self, graph: Graph) -> tuple[int, bool]:
        """Return the number of the row to use, and whether that row covers `graph`."""
        covering = [k for k, row in enumerate(self._table) if self._covers(row, graph)]
        return (covering[0], True) if covering else (len(self._table) - 1, False)

    def _covers(self, row: Tuning, graph: Graph) -> bool:
        if row.sigma is None:
            return graph == self._given_graph
        return graph.sigma <= row.sigma + 1e-9  # No computer's rounding may decide a tie.
