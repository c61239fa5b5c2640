"""Starting robots, and reading what they cost from the kernel."""

import contextlib
import json
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

import yaml

DEFAULT = yaml.safe_load((Path(__file__).parents[1] / "config/default.yaml").read_text())
SHSVL = (sys.executable, "-m", "shsvl_ros")


@contextlib.contextmanager
def scenario_file(**sections: object) -> Iterator[str]:
    """Yield the `config:=` argument for the default swarm, not driving, with these sections."""
    with tempfile.NamedTemporaryFile("w", suffix=".yaml") as file:
        json.dump(DEFAULT | {"drive": {"enabled": False}} | sections, file)
        file.flush()
        yield f"config:={file.name}"


@contextlib.contextmanager
def running(commands: Iterable[Iterable[str]]) -> Iterator[list[int]]:
    """Run `commands` in silence, and yield their process ids."""
    silent = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    processes = [subprocess.Popen(list(command), **silent) for command in commands]
    try:
        yield [process.pid for process in processes]
    finally:
        for process in processes:
            process.terminate()
        for process in processes:
            process.wait()


def cpu_seconds(pid: int) -> float:
    """Return the CPU time of all a process's threads, the middleware's included."""
    threads = Path(f"/proc/{pid}/task").glob("*/schedstat")
    return sum(int(thread.read_text().split()[0]) for thread in threads) * 1e-9


def resident_mib(pid: int, key: str = "VmRSS") -> float:
    """Return a process's resident memory; or with `VmHWM`, its peak."""
    return int(Path(f"/proc/{pid}/status").read_text().split(f"{key}:")[1].split()[0]) / 1024
