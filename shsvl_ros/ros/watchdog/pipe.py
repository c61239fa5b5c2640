"""A robot's end of the pipe to its own watchdog process."""

import contextlib
import os
import struct
import subprocess
import sys
from collections.abc import Sequence

PULSE = struct.Struct("<?d")
"""For each command: whether it moves the robot, and how far the base's clock is ahead of ours."""

_PATIENCE = 10.0


class WatchdogLink:
    """The pipe needs no discovery, and the kernel closes it however we end."""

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
        # In a session of its own, so that whatever befalls our process group spares it.
        self._process = subprocess.Popen([*program, *ros], stdin=reader, start_new_session=True)
        os.close(reader)

    def feed(self, moving: bool, ahead: float) -> None:
        """Say that a command is being sent."""
        with contextlib.suppress(OSError):  # it has ended or hangs, which must not stop us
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
                self._process.wait(_PATIENCE)
            except subprocess.TimeoutExpired:
                self._process.kill()
