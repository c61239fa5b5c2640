"""Run the same robots on a simulated network, in virtual time. Needs no ROS."""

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
    from shsvl_ros.sim.simulation import default_duration, measurements, swarm_of

    arguments = parse(args.words, SIMULATE)
    scenario = arguments.scenario()
    warn(scenario.warnings)
    asked, swarm = arguments.duration, swarm_of(scenario, arguments.sim or "none")
    duration = default_duration(swarm) if asked is None else asked or math.inf
    step = _ENDLESS_STEP if asked == 0 else math.ceil(duration / _LINES)
    recorder = Recorder(scenario, arguments.output)
    try:
        next_line = step
        for now in measurements(swarm, recorder, duration):
            if now >= min(next_line, duration) or stop.requested:
                next_line += step
                print(recorder.progress(), flush=True)
            if stop.requested:
                break
    finally:
        recorder.close()
    if swarm.floor and scenario.drive.enabled and swarm.floor.least_gap < 0:
        warn([f"two robots touched: their bodies overlapped by {-swarm.floor.least_gap:.2f} m"])
    if swarm.floor and swarm.floor.least_wall_gap < 0:
        warn(["a robot ran into a wall"])
    return 0
