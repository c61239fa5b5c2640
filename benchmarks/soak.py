"""Seven robots for 30 minutes, with a fault every 10 s, to see that memory stays flat."""

import time
from itertools import cycle

import rclpy

from benchmarks.footprint import error
from benchmarks.processes import DEFAULT, SHSVL, resident_mib, running, scenario_file

MINUTES = 30


def faults() -> list[dict[str, object]]:
    """Return events that go round the robots, and that leave the swarm as it began."""
    events: list[dict[str, object]] = []
    for minute, robot in zip(range(MINUTES - 1), cycle(DEFAULT["robots"])):
        one = {"robot": robot["name"]}
        steps = [
            {"do": "leave", **one},
            {"do": "join", **one},
            {"do": "scramble", **one},
            {"do": "partition", "robots": ["robot_1", "robot_2", "robot_5"]},
            {"do": "heal"},
            {"do": "set", "loss": 0.1 if minute % 2 else 0.3},
        ]
        events += [{"at": 60 * minute + 10 * (k + 1), **step} for k, step in enumerate(steps)]
    return events


def main() -> None:
    """Print the range of the robots' resident memory every five minutes."""
    with scenario_file(events=faults(), network={"loss": 0.3, "duplicate": 0.05}) as config:
        words = (config, f"duration:={60 * MINUTES + 120}")
        robots = [(*SHSVL, "robot", f"name:={r['name']}", *words) for r in DEFAULT["robots"]]
        with running(robots) as pids:
            began = time.monotonic()
            print("| Minute | Least (MiB) | Most (MiB) |\n|---|---|---|")
            for minute in (1, *range(5, MINUTES + 1, 5)):
                time.sleep(began + 60 * minute - time.monotonic())
                memory = [resident_mib(pid) for pid in pids]
                print(f"| {minute} | {min(memory):.2f} | {max(memory):.2f} |", flush=True)
            rclpy.init(args=[])
            print(f"\nFinal error: {error():.1e} m")
            rclpy.shutdown()
