"""A map as a picture."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from shsvl_ros.common.arrays import Array

if TYPE_CHECKING:
    from shsvl_ros.maps.building import Building

_PIXELS = 2000


def shades_of(building: Building) -> Array:
    """Return greys, bottom row first. Of a large map, each is the darkest of several cells."""
    shades = np.full(building.walls.marked.shape, 255, dtype=np.uint8)
    shades[building.barred.marked], shades[building.walls.marked] = 215, 70
    step = -(-max(shades.shape) // _PIXELS)
    for axis, size in enumerate(shades.shape):
        shades = np.minimum.reduceat(shades, range(0, size, step), axis)
    return shades
