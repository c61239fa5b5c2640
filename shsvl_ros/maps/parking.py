"""Parking places among walls, which leave every way open however many are taken.

Round each place lies a ring that no other's overlaps. A place is taken only if the walls leave that
ring in one piece. Whatever way led over the place then leads along the ring.
"""

import numpy as np
from scipy import ndimage

from shsvl_ros.core.arrays import Array
from shsvl_ros.maps.building import Building

_RING = np.exp(2j * np.pi * np.arange(96) / 96)
_WIDER = 1.4
"""The way round must be so wide, so that nobody parks in a door."""
_BATCH = 400
_SMALL, _TRIES = 250_000, 300
"""Cells of a room in which places may be squeezed, and how many are tried."""


def leaves_way(building: Building, points: Array, spacing: float) -> Array:
    """Return whether a robot at each point could be passed, by others `spacing` / 2 from it."""
    near, far = (building.room.at(points[:, None] + k * spacing / 2 * _RING) for k in (1, _WIDER))
    ends = ((free != np.roll(free, 1, axis=1)).sum(axis=1) for free in (near, near & far))
    return (np.maximum(*ends) <= 2) & (near & far).any(axis=1)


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
            return places
    return _squeezed(building, nodes, places, count, spacing / 2)


def _squeezed(
    building: Building, nodes: Array, places: list[complex], count: int, radius: float
) -> list[complex]:
    """Add places that may close a way, as long as the room stays in one piece that all touch."""
    room = building.room
    (box,) = ndimage.find_objects(room.marked.astype(np.uint8))
    if room.marked[box].size > _SMALL:
        return places
    rows, columns = np.mgrid[box]
    points = room.to_world(columns + 1j * rows)

    def allowed(some: list[complex]) -> bool:
        apart = np.abs(points - np.array(some)[:, None, None])
        labels = ndimage.label(room.marked[box] & (apart > radius).all(axis=0))[0]
        sizes = np.bincount(labels.ravel(), minlength=2)
        main = labels == sizes[1:].argmax() + 1
        touched = (main & (apart < radius + 1.5 * room.resolution)).sum(axis=(1, 2)) > 2
        return touched.all() and main.sum() > 0.95 * sizes[1:].sum()

    for place in nodes[::-1][:: 1 + len(nodes) // _TRIES].tolist():
        free = all(abs(place - other) > 1.2 * radius for other in places)
        if len(places) < count and free and allowed([*places, place]):
            places.append(place)
    return places


def is_open(building: Building, point: complex, reach: float) -> bool:
    """Return whether a robot fits everywhere within `reach` of `point`."""
    radii = np.linspace(0, reach, 2 + int(reach / building.radius))
    return bool(building.room.at(point + np.outer(radii, _RING)).all())
