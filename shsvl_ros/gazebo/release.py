"""The two families of Gazebo releases, which name their commands and plugins differently.

A server that is given the other family's names runs without the plugins, and reports success.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Release:
    """One family's names for its command, its plugins and their window settings."""

    command: tuple[str, str]
    library_prefix: str
    class_prefix: str
    window_tag: str


FORTRESS = Release(
    ("ign", "gazebo"), "ignition-gazebo-", "ignition::gazebo::systems::", "ignition-gui"
)
HARMONIC = Release(("gz", "sim"), "gz-sim-", "gz::sim::systems::", "gz-gui")
"""The names of Harmonic, which every later release also uses."""

RELEASES = {"fortress": FORTRESS, "harmonic": HARMONIC}
