"""Run one robot, on its own computer."""

import argparse

from shsvl_ros.commands import add_words
from shsvl_ros.commands.node import run_node
from shsvl_ros.run.arguments import ROBOT, parse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    add_words(parser, ROBOT)


def run(args: argparse.Namespace) -> int:
    """Run the robot's node in this process, until it is stopped."""
    arguments = parse(args.words, ROBOT)
    if arguments.name:
        print(arguments.opening, flush=True)
    return run_node("robot", arguments, args.ros_arguments)
