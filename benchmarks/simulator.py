"""The speed of `shsvl simulate`: 30 virtual seconds at 20 Hz and 30% loss."""

import statistics
import time

from shsvl_ros import load, simulate

DURATION = 30.0


def main() -> None:
    """Print the median of three runs for each size."""
    print("| Robots | Times real time | CPU per robot per round | Final error |\n|---|---|---|---|")
    for robots in (7, 50, 200):
        scenario, seconds = load(robots=robots), []
        for _ in range(3):
            began = time.process_time()
            error = simulate(scenario, DURATION).error
            seconds.append(time.process_time() - began)
        used = statistics.median(seconds)
        each = used / (robots * DURATION * scenario.algorithm.rate)
        print(f"| {robots} | {DURATION / used:.3g} | {each * 1e6:.0f} µs | {error:.0e} m |")
