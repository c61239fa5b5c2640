"""A map as a picture."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from shsvl_ros.common.arrays import Array

if TYPE_CHECKING:
    from shsvl_ros.maps.building import Building

_MAX_PIXELS = 2000
"""The longest side of the picture, in pixels. It keeps the page of a large map small."""


def shades_of(building: Building) -> Array:
    """Return the map as grey levels, bottom row first.

    In a large map, each pixel is the darkest of several cells, so that thin walls stay visible.
    """
    shades = np.full(building.walls.marked.shape, 255, dtype=np.uint8)
    shades[building.blocked.marked], shades[building.walls.marked] = 215, 70
    step = -(-max(shades.shape) // _MAX_PIXELS)
    for axis, size in enumerate(shades.shape):
        shades = np.minimum.reduceat(shades, range(0, size, step), axis)
    return shades
