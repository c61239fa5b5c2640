"""The interface of a source of poses."""

from typing import NamedTuple, Protocol

from shsvl_ros.drive.pose import Pose


class Reading(NamedTuple):
    """A pose that arrived `waited` seconds ago. Unless it is `smooth`, it is a localizer's."""

    pose: Pose
    stamp: float
    waited: float = 0.0
    smooth: bool = True
    repeats: bool = False
    """Whether an unchanged global pose still shows that the localizer is running, as on tf."""


class PoseSource(Protocol):
    """The subscriptions that give one robot's pose."""

    @property
    def wanted(self) -> str:
        """The rest of the complaint "no ...", which names the topic on which no pose has come."""

    def take(self) -> list[Reading]:
        """Return the readings that have arrived since the last call."""

    def inspect(self) -> tuple[str | None, list[str]]:
        """Return a complaint if a topic has a second publisher, and one for each wrong type."""
