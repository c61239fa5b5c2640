"""The topology manager of a robot that picks its own links, and may meet robots of no list."""

from collections.abc import Iterator
from random import Random

from shsvl_ros.common.duplicates import DuplicateNames
from shsvl_ros.common.transitions import TransitionLog
from shsvl_ros.common.wording import listed
from shsvl_ros.core.config import SwarmConfig
from shsvl_ros.core.graph.team import Team
from shsvl_ros.core.topology import constants as tuned
from shsvl_ros.core.topology.base import Topology
from shsvl_ros.core.topology.link_selection import LinkSelection
from shsvl_ros.core.topology.link_state_database import LinkStateDatabase
from shsvl_ros.core.topology.neighbor_table import NeighborTable
from shsvl_ros.core.wire.hello import Hello
from shsvl_ros.core.wire.packet import MAX_ROBOTS, Packet


class PickedTopology(Topology):
    """Ties the neighbour table, link selection and the link-state database together.

    `session` tells this run of the robot's process from every other.
    """

    def __init__(self, config: SwarmConfig, robot: int, log: TransitionLog, session: int) -> None:
        super().__init__(config, robot, log)
        self.names = dict(config.listed) if config.open else config.listed
        name = self.names[robot]
        self._duplicates = duplicates = DuplicateNames(
            name,
            session,
            tuned.RESTART_OVERLAP,
            echoes_end=tuned.RESTART_OVERLAP + 1,
            disputes=tuned.DISPUTES,
        )
        self._neighbors = NeighborTable(config, name, session, duplicates)
        self._database = LinkStateDatabase(config, self.view, session, duplicates)
        self._selection = LinkSelection(
            config, self._neighbors, self.view, self.admission, Random(session), log
        )
        self._last_seen = dict.fromkeys(self.names, 0)

    @property
    def expects_teammates(self) -> bool:
        """Whether a team of one robot is incomplete, which it always is in an open roster."""
        return self._config.open or super().expects_teammates

    def origin_tag(self, team: Team) -> int:
        """Return the robot's key or, since an open roster's keys are too large, its rank."""
        return team.robots.index(self._robot) % MAX_ROBOTS if self._config.open else self._robot

    def name_of(self, robot: int) -> str:
        """Return the name that goes with a key, which may be known only from a hello."""
        neighbor = None if robot in self.names else self._neighbors.robots.get(robot)
        return neighbor.hello.name if neighbor else super().name_of(robot)

    def losses(self) -> dict[int, float]:
        """Return the loss from each robot in range, by its packets or else by its hellos."""
        return self._neighbors.losses() | super().losses()

    def values(self) -> dict[str, str]:
        """Return the robots in range that are not listened to, with their losses."""
        others = ((j, x) for j, x in self._neighbors.losses().items() if j not in self.links)
        return {"in range, not needed": ", ".join(f"{self.name_of(j)} {x:.2f}" for j, x in others)}

    def complaints(self) -> Iterator[str]:
        """Name duplicates and robots of another configuration, and say if the view is in doubt."""
        if duplicates := listed(self._duplicates.names(self._neighbors.now)):
            yield f"more than one robot is named {duplicates}, and none of them takes part"
        if mismatched := listed(self._neighbors.mismatched()):
            yield f"refuses {mismatched}, whose scenario has other robots, settings or parameters"
        if self._database.disagrees:
            yield "does not agree with its team on who hears whom"
        if self._config.open and len(self.names) == 1:
            yield "hears no other robot"

    def receive_hello(self, hello: Hello) -> None:
        """Enter the hello in the neighbour table."""
        self._neighbors.hear(hello)

    def write_pages(self) -> tuple[int, tuple[int, ...]]:
        """Return the digest of the view, and some link-state entries."""
        return self._database.write()

    def _read_pages(self, sender: int, packet: Packet) -> bool:
        return self._database.read(sender, packet)

    def _update(self, number: int, team: Team, own_turn: bool) -> None:
        neighbors, view = self._neighbors, self.view
        duplicates = {self._config.key(name) for name in self._duplicates.names(neighbors.now)}
        self.hello = neighbors.step(duplicate=self._robot in duplicates)
        may_drop = own_turn and self.admission.used == view.hears[self._robot]
        self._selection.update(self.links, may_drop, duplicates, team.sigma)
        if self._config.open and (neighbors.now % tuned.ROSTER_PERIOD == 0 or view.age == 0):
            self._update_roster()
        self._database.update(self.admission.used, number, team.weights.keys())

    def _update_roster(self) -> None:
        """Add the robots that are in range or upstream to `names`, and drop those long gone."""
        now, seen, names = self._neighbors.now, self._last_seen, self.names
        since = now - max(
            tuned.MISSED_FOR * self._config.rate, tuned.MIN_MISSED_FOR * self._config.forget
        )
        for key, neighbor in self._neighbors.robots.items():
            names[key], seen[key] = neighbor.hello.name, max(neighbor.heard_at, seen.get(key, 0))
        for key in self.view.hears:
            names[key], seen[key] = self._database.entries[key].name, now
        for key in [key for key, when in seen.items() if when < since and key not in self.links]:
            del names[key], seen[key]
