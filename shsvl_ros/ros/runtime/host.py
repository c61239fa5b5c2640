"""The interface between the main loop and each of this package's nodes."""

from abc import ABC, abstractmethod

from rclpy.node import Node


class Host(ABC):
    """The logic of one node. Its state outlives the ROS node, which the loop may make again."""

    @abstractmethod
    def connect(self) -> Node:
        """Make the node and all its topics, and return it."""

    @abstractmethod
    def tick(self, now: float) -> float:
        """Do the work due `now` seconds after the start. Return the seconds until the next tick.

        While simulated time is paused, a tick comes once a second with the same `now`.
        """

    def rewind(self) -> None:  # noqa: B027
        """Note that `/clock` has stepped back. The times given to `tick` never do."""

    def disconnect(self) -> None:  # noqa: B027
        """Publish any last messages before the node is destroyed."""

    def close(self) -> None:  # noqa: B027
        """Release what the host holds as the process ends. This follows the last `disconnect`."""
