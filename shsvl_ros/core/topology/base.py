"""The interface through which an agent reaches its links and its view of the graph."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator

from shsvl_ros.common.transitions import TransitionLog
from shsvl_ros.common.wording import listed
from shsvl_ros.core.config import SwarmConfig
from shsvl_ros.core.graph.team import Team
from shsvl_ros.core.graph.view import View
from shsvl_ros.core.links.admission import Admission
from shsvl_ros.core.links.link import Link
from shsvl_ros.core.topology.constants import TURN, TURN_SLACK
from shsvl_ros.core.wire.hello import Hello
from shsvl_ros.core.wire.packet import Packet, Rejected


class Topology(ABC):
    """The in-links of the robot whose key is `robot`, and its view of everyone else's."""

    def __init__(
        self, config: SwarmConfig, robot: int, log: TransitionLog, few_links: bool = False
    ) -> None:
        self.view = View(robot)
        self.links: dict[int, Link] = {}
        """The links that the robot listens to, by the sender's key."""
        self.names = config.listed
        """The robots that should be in the team, by key."""
        self.hello: Hello | None = None
        """The hello to broadcast in this round, if any."""
        loss = config.gain_table[0].loss
        self.admission = Admission(self.links, self.view, loss, config.forget, few_links, log)
        self._config, self._robot = config, robot

    def receive(self, sender: int, packet: Packet) -> bool:
        """Give a packet to its link, if any, and return whether the sender's view has changed."""
        if (link := self.links.get(sender)) is None:
            return False
        try:
            return link.accept(packet) and self._read_pages(sender, packet)
        except Rejected as reason:
            link.reject(str(reason))
            return False

    def step(self, number: int, seconds: float, team: Team) -> None:
        """End round `number`, which lasted `seconds`: judge the links, and update the view."""
        for link in self.links.values():
            link.age(seconds)
        turn, into = divmod(number, TURN)
        own_turn = not into and team.robots[turn % len(team.robots)] == self._robot
        own_turn = own_turn and self.view.age >= TURN - TURN_SLACK  # The last turn did nothing.
        self.admission.update(team.robots, own_turn)
        self._update(number, team, own_turn)

    @property
    def expects_teammates(self) -> bool:
        """Whether a team of one robot is incomplete."""
        return len(self.names) > 1

    def origin_tag(self, team: Team) -> int:
        """Return a number below `MAX_ROBOTS` that no other robot of the `team` has."""
        return self._robot

    def name_of(self, robot: int) -> str:
        """Return the name that goes with a key."""
        return self.names.get(robot) or f"robot_{robot:08x}"

    def named(self, robots: Iterable[int]) -> str:
        """Return the names of some robots, for a message."""
        return listed([self.name_of(j) for j in robots])

    def losses(self) -> dict[int, float]:
        """Return the measured loss from each robot that is heard."""
        return {j: link.quality.loss for j, link in self.links.items() if link.up}

    def values(self) -> dict[str, str]:
        """Return any lines for the diagnostics, besides those about each link."""
        return {}

    @abstractmethod
    def complaints(self) -> Iterator[str]:
        """Say what is wrong with the robot's links or its view."""

    @abstractmethod
    def receive_hello(self, hello: Hello) -> None:
        """Take another robot's hello."""

    @abstractmethod
    def write_pages(self) -> tuple[int, tuple[int, ...]]:
        """Return the fields `first_page` and `pages` for the next packet."""

    @abstractmethod
    def _read_pages(self, sender: int, packet: Packet) -> bool:
        """Read the pages of `sender`'s newest packet, and return whether its view has changed."""

    @abstractmethod
    def _update(self, number: int, team: Team, own_turn: bool) -> None:
        """Bring `links` and `view` up to date, once the links have been judged."""
