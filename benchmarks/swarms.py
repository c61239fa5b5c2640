"""`shsvl swarm robots:=N rate:=R` at 30% loss: the time until all are within 1 mm."""

import csv
import json
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.processes import SHSVL

SWARMS = (
    (7, 20, "kinematic", 12),
    (7, 5, "kinematic", 30),
    (20, 5, "kinematic", 40),
    (50, 5, "kinematic", 70),
    (50, 5, "none", 70),
)
"""Robots, rate, simulator and duration. The first is the default swarm."""
REPEATS = 3


def run(robots: int, rate: int, sim: str, duration: int, seed: int) -> tuple[float, float, float]:
    """Return when the last robot came up, when all stayed within 1 mm, and the last error."""
    with tempfile.TemporaryDirectory() as folder:
        words = f"robots:={robots} rate:={rate} sim:={sim} seed:={seed} duration:={duration}"
        command = [*SHSVL, "swarm", *words.split(), f"output:={folder}"]
        errors = subprocess.run(command, check=True, capture_output=True, text=True).stderr
        summary = json.loads(Path(folder, "summary.json").read_text())
        came_up: dict[str, float] = {}
        with Path(folder, "trace.csv").open() as trace:
            for row in csv.DictReader(trace):
                came_up.setdefault(row["robot"], float(row["time"]))
    everyone = all(robot["alive"] for robot in summary["robots"].values())
    if not everyone:
        print(f"a robot was missing at the end of {words}:\n{errors}", file=sys.stderr)
    return (
        max(came_up.values()),
        (everyone and summary["time_to_1mm"]) or float("inf"),
        summary["error"],
    )


def main() -> None:
    """Print the medians over a few seeds."""
    print("| Robots | Rate | `sim` | Last process up | Within 1 mm | Slowest run | Final error |")
    print("|---" * 7 + "|")
    for swarm in SWARMS:
        up, close, errors = zip(*(run(*swarm, seed) for seed in range(REPEATS)), strict=True)
        print(
            f"| {swarm[0]} | {swarm[1]} Hz | `{swarm[2]}` | {statistics.median(up):.1f} s "
            f"| {statistics.median(close):.1f} s | {max(close):.1f} s | {max(errors):.0e} m |",
            flush=True,
        )
