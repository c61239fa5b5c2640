"""Projection of a point onto the reachable free space."""

from dataclasses import replace

import numpy as np
from scipy import ndimage
from scipy.spatial import cKDTree

from shsvl_ros.common.arrays import Array
from shsvl_ros.core.reformulations.zone import TIE_BREAK, Zone
from shsvl_ros.errors import InputError
from shsvl_ros.maps.grid import Grid


class FreeSpaceProjection:
    """Projects a point onto `room`, or onto its intersection with `zone` if there is one."""

    def __init__(self, room: Grid, zone: Zone | None) -> None:
        self._room, self._zone = room, zone
        self.signature = (*room.signature, zone and zone.signature)
        marked = self._room.marked
        rim = replace(self._room, marked=marked & ~ndimage.binary_erosion(marked)).centres()
        if zone:
            fence = zone.outline(self._room.resolution)
            rim = np.append(rim[zone.holds(rim)], fence[self._room.at(fence)])
        if not len(rim):
            raise InputError("holds no place on the map that the robots can reach")
        self.rim, self._tree = rim, cKDTree(np.column_stack([rim.real, rim.imag]))

    def __call__(self, point: complex) -> complex:
        """Return the nearest allowed point to `point`."""
        if self._room.at((inside := self._zone(point) if self._zone else point) + TIE_BREAK):
            return inside
        point += TIE_BREAK
        return complex(self.rim[self._tree.query([point.real, point.imag])[1]])

    def best(self, centre: complex, hessian: Array) -> complex:
        """Return the allowed point with the least (x - centre)' hessian (x - centre).

        Without a zone, robots need not know their mean Hessian, so this is the nearest point.
        """
        if not self._zone:
            return self(centre)
        if self._room.at((inside := self._zone.best(centre, hessian)) + TIE_BREAK):
            return inside
        offsets = self.rim - centre - TIE_BREAK
        rows = np.column_stack([offsets.real, offsets.imag])
        return complex(self.rim[(rows @ hessian * rows).sum(axis=1).argmin()])
