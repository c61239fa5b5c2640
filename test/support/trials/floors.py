"""Small generated floors, on which robots are short of room."""

import json
from collections.abc import Callable
from pathlib import Path
from random import Random
from typing import NamedTuple

import numpy as np
from PIL import Image
from scipy import ndimage

RESOLUTION, WALL = 0.05, 0.2
"""The width of a cell, and of the outer wall, in metres."""
Box = tuple[float, float, float, float]
"""A free rectangle: its left, bottom, width and height, in metres."""


class Plan(NamedTuple):
    """A floor, as its free rectangles. Their lower left bound is the world's origin."""

    boxes: list[Box]
    narrowest: float
    """The width of its narrowest passage, in metres."""

    def free(self) -> np.ndarray:
        """Return whether each cell is free, with row 0 at the bottom."""
        cells = np.rint(np.array(self.boxes) / RESOLUTION).astype(int)
        columns, rows = (cells[:, :2] + cells[:, 2:]).max(axis=0)
        free = np.zeros((rows, columns), dtype=bool)
        for left, bottom, width, height in cells:
            free[bottom : bottom + height, left : left + width] = True
        return np.pad(free, round(WALL / RESOLUTION))

    def points(self, margin: float) -> list[complex]:
        """Return the centres of the cells that are `margin` metres or more from every wall."""
        gaps = (ndimage.distance_transform_edt(self.free()) - 0.5) * RESOLUTION
        rows, columns = np.nonzero(gaps >= margin)
        return ((columns + 0.5 + 1j * (rows + 0.5)) * RESOLUTION - WALL * (1 + 1j)).tolist()

    def write(self, folder: Path) -> Path:
        """Write the floor as a Nav2 map, and return the path of its YAML."""
        Image.fromarray(self.free()[::-1].astype(np.uint8) * 254).save(folder / "floor.png")
        keys = {"image": "floor.png", "resolution": RESOLUTION, "origin": [-WALL, -WALL, 0]}
        keys |= {"negate": 0, "occupied_thresh": 0.65, "free_thresh": 0.196}
        (folder / "floor.yaml").write_text(json.dumps(keys))
        return folder / "floor.yaml"


def corridor(dice: Random) -> Plan:
    """Return a corridor of 0.7 to 1.5 m with a room at each end. Some turn a corner."""
    width, length = _metres(dice, 0.7, 1.5), _metres(dice, 4, 7)
    room = _metres(dice, 2.2, 3)
    side = _metres(dice, 0, room - width)
    boxes = [(0, 0, room, room), (room, side, length, width)]
    if dice.random() < 0.7:
        return Plan([*boxes, (room + length, 0, room, room)], width)
    end = room + length - width
    return Plan([*boxes, (end, side, width, 3), (end, side + 3, room, room)], width)


def aisles(dice: Random) -> Plan:
    """Return two or three aisles of 0.8 to 1.3 m between shelves, joined at both ends."""
    width, length, count = _metres(dice, 0.8, 1.3), _metres(dice, 5.5, 8), dice.randint(2, 3)
    cross, pitch = _metres(dice, 1.0, 1.6), width + _metres(dice, 0.4, 0.8)
    height = (count - 1) * pitch + width
    ends = [(0, 0, cross, height), (length - cross, 0, cross, height)]
    return Plan([*ends, *((0, k * pitch, length, width) for k in range(count))], min(width, cross))


def dead_end(dice: Random) -> Plan:
    """Return a room from which one or two blind corridors of 0.7 to 1.2 m lead."""
    width, room = _metres(dice, 0.7, 1.2), _metres(dice, 2.5, 3.2)
    boxes = [(0, 0, room, room), (room, _metres(dice, 0, room - width), _metres(dice, 4, 7), width)]
    if dice.random() < 0.5:
        boxes.append((_metres(dice, 0, room - width), room, width, _metres(dice, 2, 4)))
    return Plan(boxes, width)


def door(dice: Random) -> Plan:
    """Return two rooms that a single door of 0.7 to 1.1 m joins."""
    width, height = _metres(dice, 0.7, 1.1), _metres(dice, 3, 4.5)
    left, right = _metres(dice, 3, 4.5), _metres(dice, 3, 4.5)
    gap = (left, _metres(dice, 0, height - width), WALL, width)
    return Plan([(0, 0, left, height), gap, (left + WALL, 0, right, height)], width)


def _metres(dice: Random, low: float, high: float) -> float:
    """Return a random length that is a whole number of cells."""
    return dice.randint(round(low / RESOLUTION), round(high / RESOLUTION)) * RESOLUTION


PLANS: dict[str, Callable[[Random], Plan]] = {
    "corridor": corridor,
    "aisles": aisles,
    "dead end": dead_end,
    "door": door,
}
