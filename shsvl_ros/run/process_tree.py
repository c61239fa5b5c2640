"""Runs a command, and ensures that nothing it started outlives this process or its parent.

ros_gz_sim starts Gazebo through a shell, which forwards no signal, and Gazebo puts its server and
its window in process groups of their own. They all still share the POSIX session that is made here,
so that is how they are found.
"""

import contextlib
import os
import signal
import subprocess
import sys
import time
from collections.abc import Iterable
from pathlib import Path

from shsvl_ros.run.stopping import Stop

COMMAND = (sys.executable, "-m", "shsvl_ros.run.process_tree")
"""The prefix that runs a command under this module."""
GRACE = 4.0
"""Seconds between SIGTERM and SIGKILL, in which processes can end cleanly."""

_POLL_PERIOD = 0.1
"""Seconds between two checks of the processes."""


def run(command: list[str]) -> int:
    """Run `command` until it ends, a signal comes or our parent dies, and return an exit status."""
    launcher, stop = os.getppid(), Stop()
    child = subprocess.Popen(command, stdin=subprocess.DEVNULL, start_new_session=True)
    while child.poll() is None and not stop.requested and os.getppid() == launcher:
        time.sleep(_POLL_PERIOD)
    failed = bool(child.returncode) and not stop.requested
    _end_session(child.pid)
    child.wait()
    return int(failed)


def _end_session(session: int) -> None:
    """Send SIGTERM to the leaf processes, so that their parents exit normally; then kill the rest.

    Gazebo and the bridge take SIGTERM as they do SIGINT, and a script that is still starting
    prints no traceback for it.
    """
    parents = _parents(session)
    _send(signal.SIGTERM, parents.keys() - parents.values())
    deadline = time.monotonic() + GRACE
    while remaining := _parents(session):
        if time.monotonic() > deadline:
            _send(signal.SIGKILL, remaining)
        time.sleep(_POLL_PERIOD)


def _parents(session: int) -> dict[int, int]:
    """Return the parent of each living process in the session."""
    parents = {}
    for process in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):  # The process has just ended.
            state, parent, _, its = (process / "stat").read_bytes().rpartition(b")")[2].split()[:4]
            if int(its) == session and state != b"Z":
                parents[int(process.name)] = int(parent)
    return parents


def _send(number: int, processes: Iterable[int]) -> None:
    for process in processes:
        with contextlib.suppress(ProcessLookupError):
            os.kill(process, number)


if __name__ == "__main__":
    sys.exit(run(sys.argv[1:]))
