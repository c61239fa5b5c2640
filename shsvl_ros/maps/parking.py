"""Parking places among walls, which leave every way open however many are taken.

Round each place lies a ring that no other's overlaps. A place is taken only if the walls leave that
ring in one piece. Whatever way led over the place then leads along the ring.
"""

import numpy as np

from shsvl_ros.core.arrays import Array
from shsvl_ros.maps.building import Building

_RING = np.exp(2j * np.pi * np.arange(96) / 96)
_BATCH = 400


def leaves_way(building: Building, points: Array, spacing: float) -> Array:
    """Return whether a robot at each point could be passed, by others `spacing` / 2 from it."""
    free = building.room.at(points[:, None] + spacing / 2 * _RING)
    return (free != np.roll(free, 1, axis=1)).sum(axis=1) <= 2


def places_near(building: Building, point: complex, count: int, spacing: float) -> list[complex]:
    """Return the places that are the shortest way from `point`; fewer if the building is full."""
    nodes = building.roadmap.points[np.argsort(building.distances(point), kind="stable")]
    places: list[complex] = []
    for batch in np.split(nodes, range(_BATCH, len(nodes), _BATCH)):
        batch = batch[leaves_way(building, batch, spacing)]
        for place in places:
            batch = batch[np.abs(batch - place) > spacing - 1e-6]
        while len(batch) and len(places) < count:
            places.append(complex(batch[0]))
            batch = batch[np.abs(batch - batch[0]) > spacing - 1e-6]
        if len(places) == count:
            break
    return places


def is_open(building: Building, point: complex, reach: float) -> bool:
    """Return whether a robot fits everywhere within `reach` of `point`."""
    radii = np.linspace(0, reach, 2 + int(reach / building.radius))
    return bool(building.room.at(point + np.outer(radii, _RING)).all())
