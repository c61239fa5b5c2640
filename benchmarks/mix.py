"""Seeded scenarios that mix the documented features at random, judged by the true poses.

`python -m benchmarks.mix FIRST END` runs the seeds from FIRST up to END.
"""

import argparse
import math
import statistics
import time
import traceback
from multiprocessing import Pool

from support.trials.mix import FLOORS, Run, trial

SCENARIOS = 500


def _attempt(seed: int) -> tuple[Run | str, float]:
    """Return the run, and the processor's seconds for it.

    A crash is returned in words, so that one seed cannot cost the others.
    """
    began = time.process_time()
    try:
        return trial(seed), time.process_time() - began
    except Exception:
        return f"seed {seed}: CRASH\n{traceback.format_exc(limit=-4)}", 0.0


def report(runs: list[Run]) -> None:
    """Print a table with a row for each floor. *Met* counts only runs in which a way exists."""
    print(
        "| Floor | Runs | A way exists | Met | Contacts | Wrong while `ok` | Unmet, no complaint "
        "| Median | Longest | Least gap | To a wall |\n" + "|---" * 11 + "|"
    )
    for floor in (*FLOORS, "all"):
        if not (rows := [run for run in runs if floor in (run.floor, "all")]):
            continue
        ends, possible = [run.outcome for run in rows], [r.outcome for r in rows if r.way_exists]
        times = [end.time_to_meet for end in possible if end.met]
        durations = f"{statistics.median(times):.0f} s | {max(times):.0f} s" if times else "|"
        wall = min(end.least_wall_gap for end in ends)
        print(
            f"| {floor} | {len(rows)} | {len(possible)} | {sum(end.met for end in possible)} "
            f"| {sum(end.touched for end in ends)} | {sum(bool(end.wrong) for end in ends)} "
            f"| {sum(end.unexplained for end in ends)} "
            f"| {durations} "
            f"| {min(end.least_gap for end in ends) * 100:.1f} cm "
            f"| {f'{wall * 100:.1f} cm' if wall < math.inf else ''} |"
        )


def main(first: int = 0, end: int = SCENARIOS, processes: int | None = None) -> None:
    """Run the seeds from `first` up to `end`. Print each bad one as it ends, and then the table."""
    runs, crashes, spent = [], 0, 0.0
    with Pool(processes) as pool:
        for run, seconds in pool.imap_unordered(_attempt, range(first, end)):
            if isinstance(run, str) or run.faults:
                print(run, flush=True)
            if isinstance(run, str):
                crashes += 1
            else:
                runs.append(run)
                spent += seconds
    print()
    report(runs)
    cpu = spent / max(len(runs), 1)
    print(f"\nBad seeds: {sorted(run.seed for run in runs if run.faults)}")
    print(f"{crashes} runs crashed. The others took {cpu:.1f} s of processor time each.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", type=int, nargs="?", default=0)
    parser.add_argument("end", type=int, nargs="?", default=SCENARIOS)
    parser.add_argument("--processes", type=int, help="one for each core by default")
    main(**vars(parser.parse_args()))
