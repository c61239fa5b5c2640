"""The speed of `shsvl simulate`: 30 virtual seconds at 20 Hz and 30% loss."""

import statistics
import time

from shsvl_ros import load, simulate

DURATION = 30.0


def main() -> None:
    """Print the median of three runs for each size."""
    print("| Robots | `sim` | Times real time | CPU per robot per round | Final error | Parked |")
    print("|---|---|---|---|---|---|")
    for robots, sim in ((7, "none"), (50, "none"), (200, "none"), (7, "kinematic")):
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
