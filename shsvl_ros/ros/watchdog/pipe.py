"""A robot's end of the pipe to its own watchdog process."""

import contextlib
import os
import struct
import subprocess
import sys
from collections.abc import Sequence

PULSE = struct.Struct("<?d")
"""The heartbeat that is sent for each command: whether the command moves the robot, and the seconds
by which the base's clock is ahead of the node's."""

_EXIT_TIMEOUT = 10.0
"""Seconds that the watchdog has to exit before it is killed. It may still be starting up."""


class WatchdogLink:
    """Starts a robot's watchdog process, and sends it heartbeats through a pipe.

    A pipe needs no DDS discovery, and the kernel closes it however the robot's node ends.
    """

    def __init__(self, ros_arguments: Sequence[str]) -> None:
        flags = [k for k, word in enumerate(ros_arguments) if word in ("-e", "--enclave")]
        self._enclave = [word for k in flags for word in ros_arguments[k : k + 2]]
        self._process: subprocess.Popen[bytes] | None = None

    def start(self, namespace: str, topic: str, stamped: bool) -> None:
        """Start the process, if that has not been done."""
        if self._process:
            return
        program = (sys.executable, "-m", "shsvl_ros.run.robot_watchdog", topic, str(stamped))
        ros = ("--ros-args", "-r", f"__ns:={namespace}", *self._enclave)
        reader, self._pipe = os.pipe()
        os.set_blocking(self._pipe, False)
        # In its own Unix session, the watchdog survives a signal to the node's process group.
        self._process = subprocess.Popen([*program, *ros], stdin=reader, start_new_session=True)
        os.close(reader)

    def feed(self, moving: bool, ahead: float) -> None:
        """Send the heartbeat for one command. See `PULSE` for the arguments."""
        with contextlib.suppress(OSError):  # A dead or hung watchdog must not stop the node.
            os.write(self._pipe, PULSE.pack(moving, ahead))

    def trouble(self) -> str | None:
        """Return a complaint if the process has ended."""
        if self._process and self._process.poll() is not None:
            return "its watchdog has ended, so nothing will stop the wheels if this node dies"
        return None

    def close(self) -> None:
        """End the process, once the wheels have been stopped."""
        if self._process:
            self.feed(False, 0.0)
            os.close(self._pipe)
            try:
                self._process.wait(_EXIT_TIMEOUT)
            except subprocess.TimeoutExpired:
                self._process.kill()
