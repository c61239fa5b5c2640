"""Progress messages for slow work, on stderr."""

import sys
import time
from collections.abc import Callable

_QUIET_SECONDS = 1.0
"""The least time before the first message and between messages, so that quick work prints none."""


def progress_printer() -> Callable[[str], None]:
    """Return a function that prints to stderr at most once a second, after the first second."""
    started = last = time.monotonic()

    def progress(text: str) -> None:
        nonlocal last
        if time.monotonic() - last >= _QUIET_SECONDS:
            last = time.monotonic()
            print(f"{last - started:4.0f} s  {text}", file=sys.stderr, flush=True)

    return progress
