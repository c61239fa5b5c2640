"""Make a running swarm hold, so that its wheels are left to other nodes."""

import argparse

from shsvl_ros.commands import meet

add_arguments = meet.add_arguments


def run(args: argparse.Namespace) -> int:
    """Return 0 once the robots are held."""
    return meet.call_swarm(args, meet=False)
