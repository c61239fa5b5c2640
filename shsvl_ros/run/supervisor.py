"""Runs a plan on machines that have rclpy but no `launch`."""

import contextlib
import os
import signal
import subprocess
import sys
import time

from shsvl_ros.run.discovery import changed
from shsvl_ros.run.plan import Node, Plan, Program
from shsvl_ros.run.stopping import SIGNALS, Stop

GRACE = 60.0
"""Seconds that processes get to finish; a large swarm on a small machine may still be starting."""
_POLL_PERIOD = 0.05
"""Seconds between checks for a stop request and for processes that have ended."""


def supervise(plan: Plan, stop: Stop) -> int:
    """Run `plan` until it is over or `stop` is requested, and return the exit status.

    A process that dies is reported, and the rest go on, since the swarm tolerates failed robots.
    """
    running: dict[subprocess.Popen[bytes], Node | Program] = {}
    statuses = []
    try:
        for process in plan.processes:
            running[_start(process, changed(os.environ, plan.environment))] = process
        while not stop.requested and not plan.over({*plan.processes} - {*running.values()}):
            time.sleep(_POLL_PERIOD)
            for child in [child for child in running if child.poll() is not None]:
                if isinstance(process := running.pop(child), Program) and not stop.requested:
                    process.report_early_end()
                statuses.append(_reap(child, process.name))
    finally:
        for child in running:
            child.send_signal(signal.SIGINT)
        deadline = time.monotonic() + GRACE
        for child, process in running.items():
            with contextlib.suppress(subprocess.TimeoutExpired):
                child.wait(max(deadline - time.monotonic(), 0))
            statuses.append(_reap(child, process.name))
    # A killed process has a negative status, so it fails the run only if all were killed.
    return int(max(statuses) != 0)


def _start(process: Node | Program, environment: dict[str, str]) -> subprocess.Popen[bytes]:
    if isinstance(process, Node):
        remap = ("--ros-args", "-r", f"__ns:=/{process.namespace}")
        command = (sys.executable, "-m", "shsvl_ros", *process.arguments, *remap)
    else:
        command = process.command
    # Our own programs inherit the blocked signals, and unblock them once they have handlers.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, SIGNALS if command[0] == sys.executable else ())
    try:
        return subprocess.Popen(
            command, env=environment, stdin=subprocess.DEVNULL, start_new_session=True
        )
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _reap(child: subprocess.Popen[bytes], name: str) -> int:
    """Kill what is left of a child's process group, report any failure, and return its status."""
    with contextlib.suppress(ProcessLookupError):
        os.killpg(child.pid, signal.SIGKILL)
    status = child.wait()
    if status > 0:
        print(f"shsvl: {name} failed with status {status}", file=sys.stderr)
    elif status not in (0, -signal.SIGINT):
        print(f"shsvl: {name} was ended by a signal ({signal.strsignal(-status)})", file=sys.stderr)
    return status
