"""The most that a scenario may hold. Past these it is refused at once."""

from shsvl_ros.common.settings import FARTHEST

ROBOTS = 2_000
DIMENSION = 1_000
NAME_LENGTH = 100
COORDINATE = FARTHEST
WEIGHTS = (1e-9, 1e9)
GAIN = 1e6
SEEDS = (0, 2**64)

SCENARIO_BYTES = 4 * 2**20
NESTING = 32
VALUES = 1_000_000
"""In one YAML file, with each alias counted as all that it stands for."""

DATA_BYTES = 32 * 2**20
FEATURE_VALUES = 50_000_000
"""For the polynomial features (rows × dimension) and the Hessians (robots × dimension²)."""

MAP_CELLS = 36_000_000
"""300 m square at 5 cm."""
SITES = 64
ZONE_CORNERS = 200
