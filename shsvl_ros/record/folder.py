"""The run folder: `trace.csv`, `poses.csv`, `links.csv`, `summary.json` and `report.png`."""

import csv
import json
import os
from pathlib import Path
from typing import Any, TextIO

from shsvl_ros.core.arrays import Array
from shsvl_ros.errors import InputError

FORMAT_VERSION = 1
TRACE, POSES, LINKS = "trace.csv", "poses.csv", "links.csv"
SUMMARY, REPORT = "summary.json", "report.png"


def check_folder(path: Path) -> None:
    """Raise `InputError` unless a run can be written to `path` without harming an earlier one."""
    try:
        taken = [name for name in (TRACE, POSES, LINKS, SUMMARY, REPORT) if (path / name).exists()]
        nearest = next(p for p in (path, *path.absolute().parents) if p.exists())
    except OSError as error:
        raise InputError(f"output: cannot use {path}: {error.strerror}") from None
    if taken:
        raise InputError(
            f"output: {path} already holds a run ({', '.join(taken)}); "
            "name another folder, or remove those files"
        )
    if not nearest.is_dir() or not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(f"output: {nearest} is not a folder that can be written to")


class RunFolder:
    """Writes one run. Whatever ends it, what was flushed stays readable."""

    def __init__(self, path: Path, dimension: int) -> None:
        check_folder(path)
        self.path = path
        self._files: list[TextIO] = []
        self._trace = self._table(TRACE, "robot", "round", *(f"x{k}" for k in range(dimension)))
        self._links = self._table(LINKS, "sender", "hearer", "loss")
        self._poses: Any = None
        self.write_summary({"complete": False})

    def write_row(self, time: float, robot: str, number: int, estimate: Array) -> None:
        """Add one robot's estimate in one round to the trace."""
        self._trace.writerow([f"{time:.4f}", robot, number, *estimate.tolist()])

    def write_pose(self, time: float, robot: str, pose: tuple[float, float, float]) -> None:
        """Add one robot's x, y and yaw. A run without any has no such file."""
        self._poses = self._poses or self._table(POSES, "robot", "x", "y", "yaw")
        self._poses.writerow([f"{time:.4f}", robot, *pose])

    def write_link(self, time: float, sender: str, hearer: str, loss: float) -> None:
        """Add the loss that a link has from `time` on."""
        self._links.writerow([f"{time:.4f}", sender, hearer, f"{loss:g}"])

    def flush(self) -> None:
        """Put the rows so far on disk."""
        for file in self._files:
            file.flush()

    def write_summary(self, summary: dict[str, Any]) -> None:
        """Replace the summary, all at once."""
        draft = self.path / f".{SUMMARY}.part"
        text = json.dumps({"version": FORMAT_VERSION, **summary}, indent=2)
        draft.write_text(text + "\n", encoding="utf-8")
        draft.replace(self.path / SUMMARY)

    def close(self) -> None:
        """Finish the tables."""
        for file in self._files:
            file.close()

    def _table(self, name: str, *columns: str) -> Any:
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            self._files.append((self.path / name).open("x", newline="", encoding="utf-8"))
        except OSError as error:
            raise InputError(f"output: cannot write to {self.path}: {error.strerror}") from None
        rows = csv.writer(self._files[-1], lineterminator="\n")
        rows.writerow(["time", *columns])
        return rows
