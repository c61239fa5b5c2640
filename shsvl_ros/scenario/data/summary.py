"""What other robots need to know of a robot's data file, so that they need not have it."""

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from shsvl_ros.common.arrays import Array
from shsvl_ros.core.objectives.regression import Fitted
from shsvl_ros.errors import InputError
from shsvl_ros.scenario import limits
from shsvl_ros.scenario.reading.text import read_text
from shsvl_ros.scenario.reading.value import Value

VERSION = 1


@dataclass(frozen=True)
class Summary:
    """What determines the curvature of the cost fitted to the file at `path`, at one `degree`.

    `factor` is R of the QR factorisation of the polynomial features, and `checksum` is their
    CRC-32. A summary holds no sample and no target value, apart from the names of the `labels`.
    """

    path: Path
    names: tuple[str, ...]
    rows: int
    skipped: int
    labels: tuple[str, ...]
    degree: int
    checksum: int
    factor: Array

    @staticmethod
    def path_for(data: Path) -> Path:
        """Return where the summary of `data` is kept."""
        return data.parent / f"{data.name}.summary.json"

    @staticmethod
    def read(data: Path) -> "Summary":
        """Read the summary of `data`."""
        path = Summary.path_for(data)
        mend = "make it again with `shsvl summarize`"
        text = read_text(path, limits.DATA_BYTES)
        try:
            root = Value(json.loads(text), str(path))
            factor = np.array(root["factor"].data, dtype=float)
        except (ValueError, TypeError, RecursionError, OverflowError):
            raise InputError(f"{path}: is no summary; {mend}") from None
        root["version"].integer(VERSION, VERSION)
        if factor.ndim != 2 or factor.shape != factor.T.shape or not (abs(factor) < 1e120).all():
            raise root["factor"].error(f"must be a square matrix; {mend}")
        names, labels = (tuple(v.text() for v in root[key].items()) for key in ("names", "labels"))
        if len(names) < 2:
            raise root["names"].error(f"must list the features and the target; {mend}")
        rows, skipped, degree, checksum = (
            root[key].integer(0) for key in ("rows", "skipped", "degree", "checksum")
        )
        return Summary(data, names, rows, skipped, labels, degree, checksum, factor)

    def write(self) -> Path:
        """Write the summary beside its data file, and return its path."""
        content = {"version": VERSION, **vars(self), "factor": self.factor.tolist()}
        del content["path"]
        path = self.path_for(self.path)
        path.write_text(json.dumps(content) + "\n", encoding="ascii")
        return path


class RemoteCost(Fitted):
    """The cost of a robot whose data is on another computer. Only its curvature is known."""

    def __init__(self, summary: Summary, bends: tuple[float, float], ridge: float) -> None:
        self.loss_curvature, self.ridge, self.dimension = bends, ridge, len(summary.factor)
        self.factor, self.checksum, self._data = summary.factor, summary.checksum, summary.path
        self.mu, self.lipschitz = self.curvature(np.eye(self.dimension))

    def value(self, x: Array) -> float:
        """Raise `InputError`, because the value needs the data."""
        raise InputError(f"{self._data} is not on this computer, which has only its summary")

    def gradient(self, x: Array) -> Array:
        """Raise `InputError`, because the gradient needs the data."""
        return np.array(self.value(x))
