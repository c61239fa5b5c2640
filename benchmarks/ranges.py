"""Swarms of 5 to 30 whose radios reach a few metres drive and park, at 30% loss within range."""

from multiprocessing import Pool

from support.trials.ranges import SWEEP, trial

from benchmarks.parking import report

LAYOUTS = SWEEP


def main() -> None:
    """Print a table with a row for each kind of layout."""
    with Pool() as pool:
        report(pool.map(trial, range(LAYOUTS), chunksize=1))
