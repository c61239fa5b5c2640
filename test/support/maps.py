"""Small maps, drawn as text."""

import json

import numpy as np
from PIL import Image

SHADES = {".": 254, "#": 0, "?": 205}
TWO_ROOMS = """
################
#......##......#
#......##......#
#......##......#
#......##......#
#......##......#
#..............#
#..............#
#......##......#
################
"""
"""At half a metre a letter: 8 by 5 m, with a door from y = 1 to 2 in a wall from x = 3.5 to 4.5."""


def write_map(folder, drawing=TWO_ROOMS, name="floor", cells=10, **keys):
    """Write a map whose letters are `cells` of 5 cm wide, and return the path of its YAML."""
    if isinstance(drawing, str):
        shades = np.array([[SHADES[c] for c in row] for row in drawing.split()], dtype=np.uint8)
        drawing = Image.fromarray(shades.repeat(cells, 0).repeat(cells, 1))
    usual = {"image": f"{name}.png", "resolution": 0.05, "origin": [0, 0, 0], "negate": 0}
    keys = usual | {"occupied_thresh": 0.65, "free_thresh": 0.196} | keys
    drawing.save(folder / keys["image"])
    (folder / f"{name}.yaml").write_text(json.dumps(keys))
    return folder / f"{name}.yaml"


def at(*starts, **more):
    return [{"start": list(start), **more} for start in starts]
