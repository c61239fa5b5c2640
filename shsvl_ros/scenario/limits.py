"""Limits on a scenario, so that absurd input is refused before it exhausts time or memory."""

from shsvl_ros.common.settings import MAX_COORDINATE

ROBOTS = 2_000
"""Robots in one scenario."""
DIMENSION = 1_000
"""Coordinates of an estimate. A Hessian takes the square of this."""
NAME_LENGTH = 100
"""Characters in a robot's name, which becomes part of its ROS topic names."""
COORDINATE = MAX_COORDINATE
"""Metres from the origin, along each axis."""
WEIGHTS = (1e-9, 1e9)
"""The least and the greatest weight of a robot's cost."""
GAIN = 1e6
"""The magnitude of each gain in `algorithm.parameters`."""
SEEDS = (0, 2**64)
"""The least and the greatest random seed."""

SCENARIO_BYTES = 4 * 2**20
"""The size of one YAML file."""
NESTING = 32
"""Levels of nested lists and mappings in a YAML file, which is read by recursion."""
VALUES = 1_000_000
"""Values in one YAML file. An alias counts as all the values that it expands to."""

DATA_BYTES = 32 * 2**20
"""The size of one data, links or summary file, which is read into memory whole."""
FEATURE_VALUES = 50_000_000
"""Numbers in the polynomial features (rows × dimension), or the Hessians (robots × dimension²)."""

MAP_CELLS = 36_000_000
"""Pixels of a map's image. This allows a 300 m square at a resolution of 5 cm."""
SITES = 64
"""Candidate meeting places in `objective.sites`."""
ZONE_CORNERS = 200
"""Corners of the `zone` polygon."""
