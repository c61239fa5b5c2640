"""One module for each of `shsvl`'s commands.

`cli` imports a command's module, and shows the first line of its docstring as the command's help.
It calls `add_arguments(parser)`, and then `run(args)`, which returns the exit status. Slow imports
are inside functions, so that `--help` is quick. `rates` is not a command: it holds the code that
`certify` and `tune` share.
"""

import argparse
import textwrap
from collections.abc import Iterable

from shsvl_ros.run.arguments import meaning


def add_words(parser: argparse.ArgumentParser, names: Iterable[str], **meanings: str) -> None:
    """Let `parser` take the `NAME:=VALUE` arguments `names`, and list them in its help.

    `meanings` replace the usual descriptions.
    """
    parser.add_argument(
        "words",
        nargs="*",
        metavar="NAME:=VALUE",
        help="any of those below; FILE alone is config:=FILE",
    )
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    lines = (f"  {name + ':=':16}{meanings.get(name) or meaning(name)}" for name in names)
    parser.epilog = "arguments, each overriding the scenario:\n" + "\n".join(
        textwrap.fill(line, 100, subsequent_indent=" " * 18) for line in lines
    )


def add_file(parser: argparse.ArgumentParser, what: str, optional: bool = True) -> None:
    """Let `parser` take a scenario, as `FILE` or as `config:=FILE`."""
    parser.add_argument(
        "file",
        nargs="?" if optional else None,
        type=lambda word: word.removeprefix("config:=") or (None if optional else word),
        metavar="FILE",
        help=f"{what}; or config:=FILE",
    )
