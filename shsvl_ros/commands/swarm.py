"""Run the whole swarm on this machine, one ROS 2 process per robot."""

import argparse

from shsvl_ros.commands import add_words
from shsvl_ros.errors import InputError
from shsvl_ros.run.arguments import SWARM, parse
from shsvl_ros.run.stopping import Stop


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    add_words(parser, SWARM)


def run(args: argparse.Namespace) -> int:
    """Plan the swarm and supervise it."""
    stop = Stop()
    from shsvl_ros.run.plan import swarm_plan
    from shsvl_ros.run.supervisor import supervise

    if args.ros_arguments:
        raise InputError("--ros-args is for one node: give it to `shsvl robot`")
    plan = swarm_plan(parse(args.words, SWARM))
    plan.announce()
    return supervise(plan, stop)
