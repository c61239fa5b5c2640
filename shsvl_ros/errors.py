"""How the user is told of what they can mend."""

import sys
from collections.abc import Iterable


class InputError(ValueError):
    """Bad input. The message names the cause and the mend; commands print it and exit with 2."""


def warn(warnings: Iterable[str]) -> None:
    """Print warnings, such as a scenario's."""
    for warning in warnings:
        print(f"shsvl: warning: {warning}", file=sys.stderr)
