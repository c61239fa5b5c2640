"""`shsvl swarm robots:=N rate:=5`, driving, at 30% loss: the time until all are within 1 mm."""

import csv
import json
import statistics
import subprocess
import tempfile
from pathlib import Path

from benchmarks.processes import SHSVL

DURATIONS = {7: 25, 20: 40, 50: 90}
REPEATS = 3


def run(robots: int, seed: int) -> tuple[float, float, float]:
    """Return when the last robot came up, when all stayed within 1 mm, and the last error."""
    with tempfile.TemporaryDirectory() as folder:
        words = f"robots:={robots} rate:=5 seed:={seed} duration:={DURATIONS[robots]}".split()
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
    print("| Robots | Last process up | Within 1 mm | Slowest run | Largest final error |")
    print("|---|---|---|---|---|")
    for robots in DURATIONS:
        up, close, errors = zip(*(run(robots, seed) for seed in range(REPEATS)), strict=True)
        print(
            f"| {robots} | {statistics.median(up):.1f} s | {statistics.median(close):.1f} s "
            f"| {max(close):.1f} s | {max(errors):.0e} m |",
            flush=True,
        )
