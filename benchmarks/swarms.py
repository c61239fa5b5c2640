"""`shsvl swarm robots:=N rate:=R`, driving, at 30% loss: the time until all are within 1 mm."""

import csv
import json
import statistics
import subprocess
import tempfile
from pathlib import Path

from benchmarks.processes import SHSVL

SWARMS = ((7, 20, 12), (7, 5, 30), (20, 5, 40), (50, 5, 70))
"""Robots, rate and duration. The first is the default swarm."""
REPEATS = 3


def run(robots: int, rate: int, duration: int, seed: int) -> tuple[float, float, float]:
    """Return when the last robot came up, when all stayed within 1 mm, and the last error."""
    with tempfile.TemporaryDirectory() as folder:
        words = f"robots:={robots} rate:={rate} seed:={seed} duration:={duration}".split()
        subprocess.run(
            [*SHSVL, "swarm", *words, f"output:={folder}"], check=True, capture_output=True
        )
        summary = json.loads(Path(folder, "summary.json").read_text())
        came_up: dict[str, float] = {}
        with Path(folder, "trace.csv").open() as trace:
            for row in csv.DictReader(trace):
                came_up.setdefault(row["robot"], float(row["time"]))
    everyone = all(robot["alive"] for robot in summary["robots"].values())
    return (
        max(came_up.values()),
        (everyone and summary["time_to_1mm"]) or float("inf"),
        summary["error"],
    )


def main() -> None:
    """Print the medians over a few seeds."""
    print("| Robots | Rate | Last process up | Within 1 mm | Slowest run | Largest final error |")
    print("|---|---|---|---|---|---|")
    for swarm in SWARMS:
        up, close, errors = zip(*(run(*swarm, seed) for seed in range(REPEATS)), strict=True)
        print(
            f"| {swarm[0]} | {swarm[1]} Hz | {statistics.median(up):.1f} s "
            f"| {statistics.median(close):.1f} s | {max(close):.1f} s | {max(errors):.0e} m |",
            flush=True,
        )
