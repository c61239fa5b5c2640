"""A robot's view of which links are in use: what both kinds have in common."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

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

    def hops_without(self, sender: int) -> int | None:
        """Return how far upstream `sender` would be without its own link, or None if cut off."""
        others = [j for j in self.hears[self.robot] if j != sender]
        return hops({**self.hears, self.robot: others}, self.robot).get(sender)

    def _become(self, hears: Hears) -> None:
        self.hears, self.hops, self.age = hears, hops(hears, self.robot), 0
