"""The two families of Gazebo, which spell the same things differently.

Given the other family's spelling, a server runs on without the plugins and reports success.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Release:
    """How one family spells its command, its plugins and their window settings."""

    command: tuple[str, str]
    library_prefix: str
    class_prefix: str
    window_tag: str


FORTRESS = Release(
    ("ign", "gazebo"), "ignition-gazebo-", "ignition::gazebo::systems::", "ignition-gui"
)
HARMONIC = Release(("gz", "sim"), "gz-sim-", "gz::sim::systems::", "gz-gui")
"""Also every later release."""

RELEASES = {"fortress": FORTRESS, "harmonic": HARMONIC}
