"""What a robot that picks its own links sends and keeps, in large swarms and under churn."""

import math

from support.trials.rosters import churn, traffic


def main() -> None:
    """Print a table for each."""
    print("| Robots | Bytes sent a round | Messages heard a round | Most hearers | σ | Error |")
    print("|---|---|---|---|---|---|")
    for robots in (10, 50, 200):
        t = traffic(robots, 20 + math.sqrt(robots))
        print(
            f"| {robots} | {t.sent:.0f} | {t.heard:.1f} | {t.hearers} | {t.sigma:.2f} "
            f"| {t.error:.0e} m |",
            flush=True,
        )
    print("\n| Joins and leaves | Of the last 200, in the team | Memory | Largest datagram |")
    print("|---|---|---|---|")
    for visits, joined, memory, largest in churn(1000, 200):
        print(f"| {visits} | {joined} | {memory / 1024:.0f} KiB | {largest} bytes |")
