"""Word of a long job, on stderr."""

import sys
import time
from collections.abc import Callable

_QUIET_SECONDS = 1.0


def progress_printer() -> Callable[[str], None]:
    """Return a function that prints to stderr, once a second at most, and not in the first."""
    started = last = time.monotonic()

    def progress(text: str) -> None:
        nonlocal last
        if time.monotonic() - last >= _QUIET_SECONDS:
            last = time.monotonic()
            print(f"{last - started:4.0f} s  {text}", file=sys.stderr, flush=True)

    return progress
