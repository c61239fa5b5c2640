"""What the main loop asks of each of our nodes."""

from abc import ABC, abstractmethod

from rclpy.node import Node


class Host(ABC):
    """Does its work in ticks, and keeps what it knows apart from its node, which may be remade."""

    @abstractmethod
    def connect(self) -> Node:
        """Make the node and all its topics, and return it."""

    @abstractmethod
    def tick(self, now: float) -> float:
        """Do what is due, `now` seconds after the start, and return the seconds until more is.

        While simulated time is paused, a tick comes once a second with the same `now`.
        """

    def rewind(self) -> None:  # noqa: B027
        """Note that `/clock` has stepped back, which the times given to `tick` pass over."""

    def disconnect(self) -> None:  # noqa: B027
        """Say anything that must be said before the node goes."""

    def close(self) -> None:  # noqa: B027
        """Finish for good. This follows the last `disconnect`."""
