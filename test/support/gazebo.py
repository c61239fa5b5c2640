"""A real Gazebo server, kept on this machine, and what it says is true."""

import contextlib
import ctypes
import itertools
import os
import re
import shutil
import signal
import subprocess
import threading
from collections import defaultdict
from pathlib import Path

from support.ros import wait_for

_CLONE_NEWNET = 0x40000000


@contextlib.contextmanager
def own_network():
    """Move this thread, and all it starts, to a network with no way out, if we are allowed.

    It gets this computer's addresses, on a bridge with no ports. Fast DDS 2 derives a host's
    identity from those once in a process, and a swarm ignores a listener of another host.
    """
    libc = ctypes.CDLL(None)
    with Path("/proc/thread-self/ns/net").open() as home:
        addresses = _addresses() if shutil.which("ip") else None
        if addresses is None or libc.unshare(_CLONE_NEWNET) != 0:
            yield
            return
        try:
            subprocess.run(["ip", "link", "set", "lo", "up", "multicast", "on"], check=True)
            subprocess.run(["ip", "route", "add", "224.0.0.0/4", "dev", "lo"], check=True)
            subprocess.run(["ip", "link", "add", "own", "up", "type", "bridge"], check=True)
            for address in addresses:
                subprocess.run(["ip", "address", "add", address, "dev", "own"], check=True)
            yield
        finally:
            assert libc.setns(home.fileno(), _CLONE_NEWNET) == 0


def _addresses():
    listing = subprocess.check_output(["ip", "-4", "-o", "address", "show", "up"], text=True)
    return re.findall(r"inet (?!127\.)([\d.]+)", listing)


class Truth:
    """Follows the robots' true positions, which Gazebo sends 60 times a second."""

    def __init__(self, tool, names):
        self._tool, self._names = tool, names
        self.time, self.positions, self.closest = 0.0, {}, float("inf")
        self.driven, self._moved = dict.fromkeys(names, 0.0), {}
        self.longest_gap = 0.0
        self._echo = subprocess.Popen(
            [tool, "topic", "-e", "-t", "/world/shsvl/dynamic_pose/info"],
            stdout=subprocess.PIPE,
            text=True,
            start_new_session=True,
        )
        self._reader = threading.Thread(target=self._read)
        self._reader.start()

    def still_for(self, name):
        """Return the simulated seconds for which a robot has kept within a millimetre."""
        return self.time - self._moved[name][0] if name in self._moved else 0.0

    def wait(self, seconds):
        """Let simulated time pass."""
        end = self.time + seconds
        wait_for(lambda: self.time >= end, f"{seconds} simulated seconds")

    def pause(self, paused):
        prefix = "ignition" if self._tool == "ign" else "gz"
        command = [self._tool, "service", "-s", "/world/shsvl/control", "--timeout", "5000"]
        command += [
            "--reqtype",
            f"{prefix}.msgs.WorldControl",
            "--reptype",
            f"{prefix}.msgs.Boolean",
        ]
        command += ["--req", f"pause: {str(paused).lower()}"]
        wait_for(  # on a busy machine, a request may go unanswered
            lambda: b"data: true" in subprocess.run(command, stdout=subprocess.PIPE).stdout,
            "Gazebo to answer",
        )

    def close(self):
        os.killpg(self._echo.pid, signal.SIGKILL)
        self._reader.join()
        self._echo.communicate()

    def _read(self):
        for blank, lines in itertools.groupby(self._echo.stdout, str.isspace):
            if not blank:
                self._take("".join(lines))

    def _take(self, message):
        blocks = dict(re.findall(r'name: "(\w+)"[^{]*position \{([^}]*)\}', message))
        if not blocks.keys() >= set(self._names):
            return
        stamp = _numbers(re.search(r"stamp \{([^}]*)\}", message)[1])
        time = stamp["sec"] + 1e-9 * stamp["nsec"]
        points = {name: _numbers(blocks[name]) for name in self._names}
        positions = {name: complex(point["x"], point["y"]) for name, point in points.items()}
        for one, other in itertools.combinations(positions.values(), 2):
            self.closest = min(self.closest, abs(one - other))
        for name, position in positions.items():
            self.driven[name] += abs(position - self.positions.get(name, position))
            if name not in self._moved or abs(position - self._moved[name][1]) > 1e-3:
                self._moved[name] = (time, position)
        if self.positions:
            self.longest_gap = max(self.longest_gap, time - self.time)
        self.time, self.positions = time, positions


def _numbers(block):
    """Read protobuf's text form, which leaves zeros out."""
    return defaultdict(float, {k: float(v) for k, v in re.findall(r"(\w+): (\S+)", block)})
