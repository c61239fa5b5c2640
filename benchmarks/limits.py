"""`shsvl check` on files that are just under each stated limit."""

import os
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from itertools import count
from pathlib import Path
from random import Random

from benchmarks.processes import SHSVL
from shsvl_ros.scenario import limits

_DICE = Random(0)
_STILL = "drive: {enabled: false}\n"


def _fill(path: Path, head: str, line: Callable[[int], str], size: int) -> None:
    with path.open("w") as file:
        size -= file.write(head)
        for k in count():
            if (size := size - len(text := line(k) + "\n")) < 0:
                return
            file.write(text)


def cases(folder: Path) -> Iterator[str]:
    """Write each scenario in turn to `folder`, and yield its description."""
    scenario, table = folder / "swarm.yaml", folder / "table.csv"
    scenario.write_text("robots: 7\nobjective: {type: least_squares, data: table.csv}")
    _fill(table, "", lambda k: f"{k % 10},{k % 7}", limits.DATA_BYTES)
    yield "32 MiB of data, in 8 million rows"
    _fill(table, "", lambda _: ",".join(f"{_DICE.random():.5f}" for _ in range(11)), 2**25)
    yield "32 MiB of data, in 11 columns"
    scenario.write_text("robots: 9\nnetwork: {links: table.csv}")
    link = "{:.2f},robot_{},robot_{},0.{}".format
    _fill(table, "", lambda k: link(k / 100, k % 4 + 1, k % 5 + 5, k % 97), limits.DATA_BYTES)
    yield "32 MiB of links file"
    head = f"robots: {limits.ROBOTS}\n{_STILL}events:\n"
    _fill(scenario, head, lambda k: f"- {{at: {k}, do: set, loss: 0.1}}", limits.SCENARIO_BYTES)
    yield "4 MiB of events, each for all of 2,000 robots"
    scenario.write_text(f"robots: {limits.ROBOTS}\n{_STILL}graph: {{topology: complete}}")
    yield "2,000 robots that all hear each other"
    heard = (_DICE.sample(range(k + 1, k + limits.ROBOTS), 170) for k in range(limits.ROBOTS))
    rows = (", ".join(f"robot_{j % limits.ROBOTS + 1}" for j in row) for row in heard)
    hears = "".join(f"    robot_{k}: [{row}]\n" for k, row in enumerate(rows, 1))
    scenario.write_text(f"robots: {limits.ROBOTS}\n{_STILL}graph:\n  hears:\n{hears}")
    yield "4 MiB of `hears`"


def main() -> None:
    """Print a row for each."""
    print("| File | CPU | Peak memory |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for label in cases(Path(folder)):
            command = [*SHSVL, "check", f"{folder}/swarm.yaml"]
            with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
                _, status, used = os.wait4(process.pid, 0)
            cost = f"{used.ru_utime + used.ru_stime:.1f} s | {used.ru_maxrss / 1024:.0f} MiB"
            print(f"| {label} | {'failed |' if status else cost} |", flush=True)
