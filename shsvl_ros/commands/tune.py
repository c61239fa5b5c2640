"""Find the parameters with the best certified rate."""

import argparse

from shsvl_ros.commands.rates import add_conditions, print_answer, read_conditions
from shsvl_ros.scenario.reading.long_job import progress_printer

MOST_STATES = 160
"""The largest Lyapunov matrix, in rows, for which a graph is tuned link by link. It is lower than
`certify`'s, because tuning takes many proofs, and is enough for the default lattice of 20
robots."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    add_conditions(parser)


def run(args: argparse.Namespace) -> int:
    """Print the parameters and their rate."""
    from shsvl_ros.analysis import tune

    conditions, scenario = read_conditions(args, MOST_STATES)
    found = tune(conditions, progress=progress_printer())
    print_answer(found, found.parameters if found else None, conditions, scenario, args.json)
    return 0
