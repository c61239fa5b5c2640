"""Reads and checks a scenario: the description of a swarm, its costs and its network.

`load` takes a YAML file or a mapping, and `assemble` takes Python objects. `reading` turns the
input into values that know their file and line, `sections` checks each top-level key, and `data`
reads the files that those name. `assembly` then derives the curvature `bounds` and the gain table.
The result is an immutable `Scenario`, which each robot computes for itself from the same file.

Any mistake in the input raises an `InputError` that says where it is and how to correct it.
"""

from shsvl_ros.scenario.assembly import assemble
from shsvl_ros.scenario.loading import load
from shsvl_ros.scenario.model import Algorithm, RobotSpec, Scenario

__all__ = ["Algorithm", "RobotSpec", "Scenario", "assemble", "load"]
