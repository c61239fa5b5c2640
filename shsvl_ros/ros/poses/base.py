"""The interface of a source of poses."""

from typing import NamedTuple, Protocol

from shsvl_ros.drive.pose import Pose


class Reading(NamedTuple):
    """A pose that came `waited` seconds ago. It is a smooth one, or else localization's."""

    pose: Pose
    stamp: float
    waited: float = 0.0
    smooth: bool = True
    repeats: bool = False
    """Whether the same global pose again is a sign of life."""


class PoseSource(Protocol):
    """One robot's poses."""

    wanted: str
    """Completes "no ...", for a robot that has had none."""

    def take(self) -> list[Reading]:
        """Return what has come."""

    def inspect(self) -> tuple[str | None, list[str]]:
        """Return any complaint of a second publisher, and why else no pose can come."""
