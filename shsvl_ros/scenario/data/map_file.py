"""A Nav2 map: a YAML file and its image, read as Nav2's map server reads them."""

import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image

from shsvl_ros.common.arrays import Array
from shsvl_ros.errors import InputError
from shsvl_ros.maps.grid import Grid
from shsvl_ros.scenario import limits
from shsvl_ros.scenario.reading.document import read_document
from shsvl_ros.scenario.reading.text import locate
from shsvl_ros.scenario.reading.value import Value
from shsvl_ros.scenario.sections.roster import point

_FORMATS = ("PPM", "PNG", "BMP", "JPEG")
_NAMES = "PGM, PNG, BMP or JPEG"
_RESOLUTIONS = (1e-3, 100.0)
"""The least and the greatest width of a cell, in metres."""


def read_map(path: Path) -> tuple[Grid, Grid]:
    """Return the cells that are occupied, and those that are unknown.

    As in Nav2's costmap, a cell whose occupancy is known and below 100 is free.
    """
    if path.suffix.lower() in (".pgm", ".png", ".bmp", ".jpg", ".jpeg"):
        raise InputError(f"{path} is an image; name the YAML file that goes with it")
    root = read_document(path, least="a map needs `image`, `resolution` and more")
    resolution = root["resolution"].number(*_RESOLUTIONS)
    x, y, yaw = point(root["origin"], [3])
    mode = root["mode"].choice(("trinary", "scale", "raw")) if root["mode"] else "trinary"
    negate, taken, free = _negate(root["negate"]), *_thresholds(root)
    image = locate(root["image"].text(), path.parent)
    with root["image"].error_context():
        total, white, alpha = _pixels(image)
    if mode == "trinary" and alpha is not None:  # Nav2 averages alpha in as a fourth colour.
        total, white = total + alpha, white * 4 // 3
    shade = np.arange(white + 1) / white
    if mode == "raw":
        percent = np.floor(shade * 255 + 0.5)
        occupied, unknown = percent == 100, percent > 100
    else:
        dark = shade if negate else 1 - shade
        occupied = dark > taken
        unknown = ~occupied & (dark >= free) & (mode == "trinary")
        if mode == "scale" and taken > free:
            occupied |= np.rint((dark - free) / (taken - free) * 100) == 100
    hidden = alpha < white // 3 if mode == "scale" and alpha is not None else np.zeros((), bool)
    walls = Grid((occupied[total] & ~hidden)[::-1], resolution, complex(x, y), yaw)
    return walls, replace(walls, marked=(unknown[total] | hidden)[::-1])


def _negate(value: Value) -> bool:
    return value.integer() != 0 if value and value.text().lstrip("-").isdigit() else value.flag()


def _thresholds(root: Value) -> tuple[float, float]:
    taken, free = (root[key].number(0, 1) for key in ("occupied_thresh", "free_thresh"))
    return taken, free


def _pixels(path: Path) -> tuple[Array, int, Array | None]:
    """Return the sum of each pixel's three colours, the sum for white, and any opacity."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Our size limit is lower than Pillow's warning.
            with Image.open(path, formats=_FORMATS) as image:
                if image.width * image.height > limits.MAP_CELLS:
                    raise Image.DecompressionBombError
                if image.mode.startswith("I"):
                    return 3 * np.asarray(image).astype(np.int32).clip(0, 65535), 3 * 65535, None
                clear = "A" in image.mode or "transparency" in image.info
                bands = [np.asarray(band) for band in image.convert("RGBA").split()]
    except Image.DecompressionBombError:
        mend = "crop it, or save it at a coarser resolution"
        raise InputError(f"{path} has over {limits.MAP_CELLS:,} cells, the limit; {mend}") from None
    except Image.UnidentifiedImageError:
        raise InputError(f"{path} is not a {_NAMES} image") from None
    except (OSError, ValueError, SyntaxError) as error:
        if cause := getattr(error, "strerror", None):
            raise InputError(f"{path} cannot be read ({cause}); check the path") from None
        raise InputError(f"{path} is a broken image ({error}); save it again") from None
    return bands[0].astype(np.uint16) + bands[1] + bands[2], 3 * 255, bands[3] if clear else None
