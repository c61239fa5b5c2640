"""Prove a convergence rate for given parameters."""

import argparse
from dataclasses import asdict, replace

from shsvl_ros.commands.rates import (
    GAINS,
    add_conditions,
    print_answer,
    read_conditions,
)
from shsvl_ros.errors import InputError
from shsvl_ros.scenario.reading.long_job import progress_printer

_MOST_STATES = 420
"""The largest Lyapunov matrix, in rows, for which a graph is analysed link by link. It bounds the
time, and is enough for the default lattice of 50 robots."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    add_conditions(parser)
    for name in GAINS:
        units = ", in units of 1/L" if name == "alpha" else ""
        parser.add_argument(f"--{name}", type=float, help=f"by default the scenario's{units}")


def run(args: argparse.Namespace) -> int:
    """Print the rate. "No certificate" is an answer too, so the status is 0 either way."""
    from shsvl_ros.analysis import certify
    from shsvl_ros.core.shsvl.update import Parameters

    conditions, scenario = read_conditions(args, _MOST_STATES)
    gains = asdict(scenario.tuning.parameters) if scenario else {}
    gains |= {name: getattr(args, name) for name in GAINS if getattr(args, name) is not None}
    if missing := [f"--{name}" for name in GAINS if name not in gains]:
        raise InputError(f"give {' '.join(missing)} as well, or let `shsvl tune` find all four")
    parameters = Parameters(**gains)
    found = certify(parameters, conditions, progress=progress_printer())
    if not found and scenario and scenario.tuning.model == "blackout" and conditions.graph:
        conditions = replace(conditions, model="blackout")  # Robots prove this model.
        found = certify(parameters, conditions, progress=progress_printer())
    print_answer(found, parameters, conditions, scenario, args.json)
    return 0
