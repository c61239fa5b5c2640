"""The pose check on bases with shortcomings, and on the logs of real robots."""

import math
import statistics
from itertools import product
from multiprocessing import Pool

from support.trials import bases, logs

SEEDS = 20


def main() -> None:
    """Run every kind of base, and replay the logs if there are any."""
    with Pool() as pool:
        runs = pool.starmap(bases.trial, product(bases.KINDS, range(SEEDS)), chunksize=2)
        replays = pool.map(logs.replay, logs.paths())
    print("| Base | Met | Median | False alarms | Least gap | Worst miss | Wrong while `ok` |")
    print("|---" * 7 + "|")
    for kind in bases.KINDS:
        own = [run for run in runs if run.kind == kind]
        ends = [run.outcome for run in own]
        print(
            f"| {kind} | {sum(end.met for end in ends)} of {len(own)} "
            f"| {statistics.median(end.time_to_meet or math.inf for end in ends):.0f} s "
            f"| {sum(run.alarms for run in own)} "
            f"| {min(end.least_gap for end in ends) * 100:.1f} cm "
            f"| {max(run.miss for run in own) * 100:.1f} cm "
            f"| {sum(bool(end.wrong) for end in ends)} |"
        )
    print(*(run for run in runs if run.alarms or not run.outcome.clean), sep="\n")
    if not replays:
        print("No logs were replayed: set SHSVL_ROBOT_LOGS to a folder of them.")
        return
    print("| Log | Healthy driving | False alarms | Freezes caught | Furthest blind |")
    print("|---" * 5 + "|")
    for path, (seconds, alarms, blind) in zip(logs.paths(), replays, strict=True):
        caught = [*filter(math.isfinite, blind)]
        print(
            f"| {path.stem} | {seconds:.0f} s | {len(alarms)} "
            f"| {len(caught)} of {len(blind)} | {max(caught, default=0):.2f} m |"
        )
