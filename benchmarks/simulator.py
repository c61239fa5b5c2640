"""The speed of `shsvl simulate`, and where its time goes: 30 s at 20 Hz and 30% loss."""

import signal
import statistics
import time
from collections import Counter
from types import FrameType

from shsvl_ros import load, simulate

DURATION = 30.0
RUNS = ((7, "none"), (50, "none"), (200, "none"), (7, "kinematic"))
PROFILED = ((200, "none"), (7, "kinematic"))
SAMPLE_PERIOD, SAMPLES = 0.004, 3000
"""Seconds of CPU between two samples of the call stack, and the fewest samples in a profile."""
PARTS = {
    "Algorithm 2, with its origins": ("core.shsvl", "core.objectives", "core.reformulations"),
    "Links, and the view of the graph": ("core.links", "core.topology", "core.graph"),
    "Gains, and their proofs": ("core.gains", "analysis"),
    "Packets, and the rest of the agent": ("core", "robot"),
    "The pose check": ("drive.localization", "drive.pose"),
    "Beacons, and the table of neighbours": ("drive.neighbors",),
    "Places, routes, reservations and the safety filter": ("drive",),
    "The simulated network and floor, and the record": ("",),
}
"""The packages of each part. A module belongs to the first part that has it."""


def profile(robots: int, sim: str) -> Counter[tuple[str, int]]:
    """Return how often each line of the package was the innermost one, by module and number."""
    lines: Counter[tuple[str, int]] = Counter()

    def sample(_: int, frame: FrameType | None) -> None:
        while frame and not frame.f_globals.get("__name__", "").startswith("shsvl_ros."):
            frame = frame.f_back
        if frame:
            lines[frame.f_globals["__name__"].removeprefix("shsvl_ros."), frame.f_lineno] += 1

    scenario, before = load(robots=robots), signal.signal(signal.SIGPROF, sample)
    signal.setitimer(signal.ITIMER_PROF, SAMPLE_PERIOD, SAMPLE_PERIOD)
    try:
        while lines.total() < SAMPLES:
            simulate(scenario, DURATION, sim=sim)
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, before)
    return lines


def part_of(module: str) -> str:
    """Return the row that a module counts towards."""
    return next(part for part, packages in PARTS.items() if module.startswith(packages))


def print_speeds() -> None:
    """Print the median of three runs for each size."""
    print("| Robots | `sim` | Times real time | CPU per robot per round | Final error | Parked |")
    print("|---|---|---|---|---|---|")
    for robots, sim in RUNS:
        scenario, seconds = load(robots=robots), []
        for _ in range(3):
            began = time.process_time()
            result = simulate(scenario, DURATION, sim=sim)
            seconds.append(time.process_time() - began)
        used = statistics.median(seconds)
        each = used / (robots * DURATION * scenario.algorithm.rate)
        print(
            f"| {robots} | {sim} | {DURATION / used:.3g} | {each * 1e6:.0f} µs "
            f"| {result.error:.0e} m | {len(result.parked) or ''} |"
        )


def print_shares() -> None:
    """Print each part's share of the time, and that of the line which takes most."""
    profiles = [profile(*run) for run in PROFILED]
    print("| Part |", " | ".join(f"{robots}, {sim}" for robots, sim in PROFILED), "|")
    print("|---" * (len(PROFILED) + 1) + "|")
    for part in PARTS:
        shares = [
            sum(n for (module, _), n in lines.items() if part_of(module) == part) / lines.total()
            for lines in profiles
        ]
        print(f"| {part} |", " | ".join(f"{share:.0%}" for share in shares), "|")
    costliest = (max(lines.values()) / lines.total() for lines in profiles)
    print("| The costliest line |", " | ".join(f"{share:.0%}" for share in costliest), "|")


def main() -> None:
    """Print both tables."""
    print_speeds()
    print()
    print_shares()
