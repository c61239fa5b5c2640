"""Run the same agents on a simulated network, in virtual time. Needs no ROS."""

import argparse
import math

from shsvl_ros.commands import add_words
from shsvl_ros.errors import warn
from shsvl_ros.run.arguments import SIMULATE, parse
from shsvl_ros.run.stopping import Stop

_LINES = 15
_ENDLESS_STEP = 60.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    add_words(parser, SIMULATE)


def run(args: argparse.Namespace) -> int:
    """Simulate, with a progress line now and then."""
    stop = Stop()
    from shsvl_ros.record.recorder import Recorder
    from shsvl_ros.sim.simulation import default_duration, measurements
    from shsvl_ros.sim.swarm import VirtualSwarm

    arguments = parse(args.words, SIMULATE)
    scenario = arguments.scenario()
    warn(scenario.warnings)
    asked = arguments.duration
    duration = default_duration(scenario) if asked is None else asked or math.inf
    step = _ENDLESS_STEP if asked == 0 else math.ceil(duration / _LINES)
    swarm, recorder = VirtualSwarm(scenario), Recorder(scenario, arguments.output)
    try:
        next_line = step
        for now in measurements(scenario, swarm, recorder, duration):
            if now >= min(next_line, duration) or stop.requested:
                next_line += step
                print(recorder.progress(), flush=True)
            if stop.requested:
                break
    finally:
        recorder.close()
    return 0
