"""A simulated 360° lidar, like a TurtleBot 3's."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from shsvl_ros.common.arrays import Array
from shsvl_ros.drive.planning.obstacles import Scan
from shsvl_ros.drive.pose import Pose

if TYPE_CHECKING:
    from shsvl_ros.maps.grid import Grid

SCAN_PERIOD = 0.2
"""Seconds between two scans."""
REACH = 3.5
"""The longest range, in metres."""
_BEAMS = np.exp(1j * np.radians(np.arange(360)))


def scan_from(scanner: Pose, discs: Sequence[Sequence[float]], walls: "Grid | None") -> Scan:
    """Return what a scanner sees of some `walls`, and of `discs` given as x, y and radius."""
    beams = _BEAMS * np.exp(1j * scanner.yaw)
    x, y, radii = np.array(discs, dtype=float).reshape(-1, 3).T
    centres = x + 1j * y - scanner.position
    near = np.abs(centres) - radii < REACH
    seen = centres[near] / beams[:, None]
    chords = radii[near] ** 2 - seen.imag**2
    entries = seen.real - np.sqrt(np.maximum(chords, 0))
    ranges = np.where((chords > 0) & (entries > 0), entries, np.inf).min(axis=1, initial=np.inf)
    if walls:
        ranges = np.minimum(ranges, _to_walls(scanner.position, beams, walls))
    return Scan(0.0, math.tau / len(beams), np.where(ranges < REACH, ranges, np.inf))


def _to_walls(position: complex, beams: Array, walls: "Grid") -> Array:
    """Return each beam's range to a wall, to within half a cell."""
    steps = np.arange(0.0, REACH, walls.resolution / 2)
    hits = walls.at(position + beams[:, None] * steps)
    return np.where(hits.any(axis=1), steps[hits.argmax(axis=1)], np.inf)
