"""Saves plots as an image, with their data beside it as CSV."""

import csv
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from matplotlib.figure import Figure

from shsvl_ros.common.arrays import Array


class Curve(NamedTuple):
    """One line. `style` is a matplotlib format such as `C1--`; NaN leaves a gap."""

    label: str
    x: Sequence[float] | Array
    y: Sequence[float] | Array
    style: str


class Panel(NamedTuple):
    """One pair of axes, with matplotlib's `settings` for them: labels, limits and scales."""

    title: str
    curves: list[Curve]
    settings: Mapping[str, Any]


def save(panels: Sequence[Panel], path: Path, columns: int = 2) -> None:
    """Draw the panels to `path`, and write their numbers beside it as CSV."""
    rows = -(-len(panels) // columns)
    figure = Figure(figsize=(11, 4.8 * rows), dpi=85, constrained_layout=True)
    grid = figure.subplots(rows, columns, squeeze=False)
    for axes, panel in zip(grid.flat, panels, strict=True):
        for curve in panel.curves:
            axes.plot(curve.x, curve.y, curve.style, label=curve.label, markersize=4)
        axes.set(title=panel.title, **panel.settings)
        axes.grid(alpha=0.25)
        below = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.16), "frameon": False}
        axes.legend(fontsize="small", ncol=2 if columns < 3 else 1, **below)
    figure.savefig(path)
    with path.with_suffix(".csv").open("w", newline="", encoding="utf-8") as file:
        table = csv.writer(file)
        table.writerow(["panel", "curve", "x", "y"])
        for panel in panels:
            for label, xs, ys, _ in panel.curves:
                table.writerows((panel.title, label, x, y) for x, y in zip(xs, ys, strict=True))
