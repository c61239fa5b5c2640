"""The pixels of a map's image, with a clear error for any file that is not one."""

import re
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image

from shsvl_ros.common.arrays import Array
from shsvl_ros.errors import InputError
from shsvl_ros.scenario import limits

_FORMATS = ("PPM", "PNG", "BMP", "JPEG")
_NAMES = "PGM, PNG, BMP or JPEG"
_PLAIN_HEADER = re.compile(rb"P2\s+(\d+)\s+(\d+)\s+(\d+)\s")
"""The width, the height and the value of white in a plain (ASCII) PGM."""


class Pixels(NamedTuple):
    """An image with 8 bits for each band, and with its top row first."""

    red: Array
    green: Array
    blue: Array
    alpha: Array | None = None

    @property
    def luminance(self) -> Array:
        """The shade of grey by ITU-R BT.601, rounded as in the map server's GraphicsMagick."""
        total = np.zeros(self.red.shape, dtype=np.uint32)
        for band, weight in zip(self[:3], (299, 587, 114), strict=True):
            total += band * np.array([weight], dtype=np.uint32)
        return ((total + 1) // 1000).astype(np.uint8)


def read_pixels(path: Path) -> Pixels:
    """Return the pixels of the image at `path`."""
    try:
        with path.open("rb") as file, warnings.catch_warnings():
            if file.peek(2).startswith(b"P2"):
                return _plain_pgm(file.read())
            warnings.simplefilter("ignore")  # Our size limit is lower than Pillow's warning.
            with Image.open(file, formats=_FORMATS) as image:
                _require_size(image.width * image.height)
                if image.mode.startswith("I"):
                    return _grey(np.asarray(image), white=65535)
                clear = "A" in image.mode or "transparency" in image.info
                bands = [np.asarray(band) for band in image.convert("RGBA").split()]
                return Pixels(*bands[: 3 + clear])
    except Image.DecompressionBombError:
        mend = "crop it, or save it at a coarser resolution"
        raise InputError(f"{path} has over {limits.MAP_CELLS:,} cells, the limit; {mend}") from None
    except Image.UnidentifiedImageError:
        raise InputError(f"{path} is not a {_NAMES} image") from None
    except (OSError, ValueError, SyntaxError) as error:
        if cause := getattr(error, "strerror", None):
            raise InputError(f"{path} cannot be read ({cause}); check the path") from None
        raise InputError(f"{path} is a broken image ({error}); save it again") from None


def _plain_pgm(data: bytes) -> Pixels:
    """Read a PGM that is written as text, which the Pillow of Ubuntu 22.04 cannot."""
    data = re.sub(rb"#[^\r\n]*", b"", data)
    if not (header := _PLAIN_HEADER.match(data)):
        raise ValueError("its header is incomplete")
    width, height, white = map(int, header.groups())
    _require_size(width * height)
    words = re.finditer(rb"\S+", memoryview(data)[header.end() :])
    shades = np.fromiter((float(bytes(word[0])) for word in words), np.float32)[: width * height]
    if not (0 < len(shades) == width * height and 0 < white < 2**16 and (shades >= 0).all()):
        raise ValueError("its pixels do not match its header")
    return _grey(shades.reshape(height, width), white)


def _grey(shades: Array, white: int) -> Pixels:
    band = np.rint(shades.clip(0, white) * np.float32(255 / white)).astype(np.uint8)
    return Pixels(band, band, band)


def _require_size(cells: int) -> None:
    if cells > limits.MAP_CELLS:
        raise Image.DecompressionBombError
