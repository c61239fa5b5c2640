"""Write a scenario's Gazebo world and bridge file, for a launch of your own."""

import argparse
from pathlib import Path

from shsvl_ros.commands import add_words
from shsvl_ros.errors import InputError, warn
from shsvl_ros.gazebo.release import RELEASES
from shsvl_ros.run.arguments import parse

_WORDS = ("config", "robots", "seed", "namespace")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    parser.add_argument(
        "--output",
        type=Path,
        default=Path(),
        metavar="FOLDER",
        help="where world.sdf and bridge.yaml go; by default, here",
    )
    parser.add_argument(
        "--gazebo",
        choices=RELEASES,
        help="the release to write for (harmonic suits later ones too); by default, ros_gz's own",
    )
    parser.add_argument("--force", action="store_true", help="replace files that are there")
    add_words(parser, _WORDS)


def run(args: argparse.Namespace) -> int:
    """Write the two files and print their paths."""
    from shsvl_ros.gazebo.files import write_files
    from shsvl_ros.gazebo.installation import find_installation
    from shsvl_ros.scenario.joining import require_robots

    arguments = parse(args.words, _WORDS)
    scenario = arguments.scenario()
    require_robots(scenario)
    warn(scenario.warnings)
    try:
        release = RELEASES[args.gazebo] if args.gazebo else find_installation().release
    except InputError as error:
        raise InputError(f"{error}. To write the files without it, give --gazebo RELEASE") from None
    paths = write_files(scenario, args.output, release, arguments.namespace, replace=args.force)
    print(*paths, sep="\n")
    return 0
