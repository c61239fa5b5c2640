"""Runs a command, and sees that nothing it started outlives us or our launcher.

ros_gz_sim starts Gazebo through a shell, which passes no signal on, and Gazebo puts its server and
its window in process groups of their own. What they all still share is the session made here.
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
"""What to put before a command to run it so."""
GRACE = 4.0
"""Seconds from asking to killing."""

_GLANCE = 0.1


def run(command: list[str]) -> int:
    """Run `command` until it ends, a signal comes or our parent dies, and return an exit status."""
    launcher, stop = os.getppid(), Stop()
    child = subprocess.Popen(command, stdin=subprocess.DEVNULL, start_new_session=True)
    while child.poll() is None and not stop.requested and os.getppid() == launcher:
        time.sleep(_GLANCE)
    failed = bool(child.returncode) and not stop.requested
    _end(child.pid)
    child.wait()
    return int(failed)


def _end(session: int) -> None:
    """Ask the innermost processes to end, so that those around them finish as if by themselves.

    Gazebo and the bridge take SIGTERM as they do SIGINT, and a script that is still starting
    prints no traceback for it.
    """
    parents = _parents(session)
    _send(signal.SIGTERM, parents.keys() - parents.values())
    deadline = time.monotonic() + GRACE
    while remaining := _parents(session):
        if time.monotonic() > deadline:
            _send(signal.SIGKILL, remaining)
        time.sleep(_GLANCE)


def _parents(session: int) -> dict[int, int]:
    """Return the parent of each living process in the session."""
    parents = {}
    for process in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):  # it has just ended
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
