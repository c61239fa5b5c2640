"""A robot's view of which links are in use: what both kinds have in common."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence

from shsvl_ros.core.graph import Hears, hops
from shsvl_ros.core.packet import Packet


class View(ABC):
    """Whatever they held before, views end true for every robot upstream of their own.

    So they end equal within a strongly connected component.
    """

    def __init__(self, robot: int) -> None:
        self.robot = robot
        self.hears: Hears = {robot: ()}
        """Whom each robot upstream hears. It is replaced when it changes, and never altered."""
        self.hops = {robot: 0}
        """How far upstream each is."""
        self.age = 0
        """Rounds since `hears` changed."""

    @abstractmethod
    def read(self, sender: int, packet: Packet) -> bool:
        """Note the pages in `sender`'s newest packet, and return whether its view has changed."""

    @abstractmethod
    def update(self, used: Sequence[int], number: int) -> None:
        """Count round `number`, in which the links from the robots `used` are in use."""

    @abstractmethod
    def write(self) -> tuple[int, tuple[int, ...]]:
        """Return the next packet's first page and pages."""

    def hops_through(self, senders: Iterable[int]) -> dict[int, int]:
        """Return what `hops` would be if this robot used the links from `senders` alone."""
        return hops({**self.hears, self.robot: tuple(senders)}, self.robot)

    def _become(self, hears: Hears) -> None:
        self.hears, self.hops, self.age = hears, hops(hears, self.robot), 0
