"""Find the parameters with the best certified rate."""

import argparse

from shsvl_ros.commands.rates import add_question, print_answer, read_question
from shsvl_ros.scenario.reading.long_job import progress_printer

MOST_STATES = 160
"""The largest Lyapunov matrix, in rows, for which a graph is tuned link by link. It is lower than
`certify`'s, because tuning takes many proofs, and is enough for the default lattice of 20
robots."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    add_question(parser)


def run(args: argparse.Namespace) -> int:
    """Print the parameters and their rate."""
    from shsvl_ros.analysis import tune

    conditions, scenario = read_question(args, MOST_STATES)
    found = tune(conditions, progress=progress_printer())
    print_answer(found, found.parameters if found else None, conditions, scenario, args.json)
    return 0
