"""Random graphs under random faults, in virtual time. Every run must heal."""

import statistics
from multiprocessing import Pool

from support.trials.campaign import KINDS, run

RUNS = 1000


def kind_of(seed: int) -> str:
    """Return a run's row in the table."""
    links = {None: "given", "fixed": "picked", "open": "picked, open roster"}
    return links[KINDS[seed % len(KINDS)]] + ", uneven" * (seed // len(KINDS) % 2)


def main() -> None:
    """Run the whole campaign."""
    with Pool() as pool:
        outcomes = pool.map(run, range(RUNS), chunksize=5)
    print("| Links | Runs | Faults | Healed | Median | 95th percentile | Longest |")
    print("|---|---|---|---|---|---|---|")
    for label in dict.fromkeys(map(kind_of, range(RUNS))):
        rows = [outcome for outcome in outcomes if kind_of(outcome.seed) == label]
        seconds = sorted(outcome.seconds for outcome in rows if outcome.healed)
        print(
            f"| {label} | {len(rows)} | {sum(outcome.faults for outcome in rows)} | {len(seconds)} "
            f"| {statistics.median(seconds):.0f} s | {seconds[len(seconds) * 95 // 100]:.0f} s "
            f"| {seconds[-1]:.0f} s |"
        )
    if failed := [outcome.seed for outcome in outcomes if not outcome.healed]:
        print(f"\nNot healed: seeds {failed}")
