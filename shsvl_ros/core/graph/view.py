"""One robot's view of the links that are in use upstream of it."""

from collections.abc import Iterable

from shsvl_ros.core.graph.digraph import Hears, hops


class View:
    """The part of the live graph that reaches `robot`, as far as that robot knows."""

    def __init__(self, robot: int) -> None:
        self.robot = robot
        self.hears: Hears = {robot: ()}
        """The in-neighbours of each upstream robot. A change replaces the whole mapping."""
        self.hops = {robot: 0}
        """The fewest links from each upstream robot to this one."""
        self.age = 0
        """Rounds since `hears` last changed."""

    def replace(self, hears: Hears) -> None:
        """Take a graph that differs from the last."""
        self.hears, self.hops, self.age = hears, hops(hears, self.robot), 0

    def hops_through(self, senders: Iterable[int]) -> dict[int, int]:
        """Return what `hops` would be if this robot used only the links from `senders`."""
        return hops({**self.hears, self.robot: tuple(senders)}, self.robot)
