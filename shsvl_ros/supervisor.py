"""Runs a plan on machines that have rclpy but no `launch`."""

import contextlib
import os
import signal
import subprocess
import sys
import time

from shsvl_ros.plan import Node, Plan, Program
from shsvl_ros.stopping import SIGNALS, Stop

GRACE = 60.0
"""Seconds that processes get to finish; a large swarm on a small machine may still be starting."""


def supervise(plan: Plan, stop: Stop) -> int:
    """Run `plan` until `stop` or its duration ends it, and return the exit status.

    A process that ends early is reported, and the rest go on: that is what the swarm is for.
    """
    deadline = time.monotonic() + plan.duration if plan.duration else float("inf")
    running: list[tuple[str, subprocess.Popen[bytes]]] = []
    failed = False
    try:
        for process in plan.processes:
            running.append((process.name, _start(process, plan.environment)))
        while running and not stop.requested and time.monotonic() < deadline:
            time.sleep(0.05)
            for name, child in [entry for entry in running if entry[1].poll() is not None]:
                running.remove((name, child))
                failed |= child.returncode > 0
                print(f"shsvl: {name} {_fate(child.returncode)}", file=sys.stderr)
        failed |= not running
    finally:
        failed |= not _end(running)
    return int(failed)


def _start(process: Node | Program, environment: dict[str, str]) -> subprocess.Popen[bytes]:
    if isinstance(process, Node):
        remap = ("--ros-args", "-r", f"__ns:=/{process.namespace}")
        command = (sys.executable, "-m", "shsvl_ros", *process.arguments, *remap)
    else:
        command = process.command
    # A node inherits the blocked signals, and so takes none before it can end cleanly.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, SIGNALS if isinstance(process, Node) else ())
    try:
        return subprocess.Popen(
            command, env=os.environ | environment, stdin=subprocess.DEVNULL, start_new_session=True
        )
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _end(running: list[tuple[str, subprocess.Popen[bytes]]]) -> bool:
    """End the processes, with whatever they started, and return whether all went well."""
    for _, child in running:
        child.send_signal(signal.SIGINT)
    deadline, well = time.monotonic() + GRACE, True
    for name, child in running:
        with contextlib.suppress(subprocess.TimeoutExpired):
            child.wait(max(deadline - time.monotonic(), 0))
        with contextlib.suppress(ProcessLookupError):
            os.killpg(child.pid, signal.SIGKILL)
        if child.wait() not in (0, -signal.SIGINT):
            print(f"shsvl: {name} {_fate(child.returncode)}", file=sys.stderr)
            well = False
    return well


def _fate(status: int) -> str:
    if status < 0:
        return f"was ended by a signal ({signal.strsignal(-status)})"
    return f"failed with status {status}" if status else "has finished"
