"""The benchmarks keep up with the code. They run in other processes, and no test imports them."""

import ast
import subprocess
import sys

import numpy as np
import pytest
from support.processes import ROOT
from support.trials import mix

from shsvl_ros import load
from shsvl_ros.sim.swarm import VirtualSwarm

IMPORTERS = ("import_module", "importorskip", "__import__")
IMPORT_ALL = """
import importlib, pkgutil, sys

sys.modules["pytest"] = sys.modules["hypothesis"] = None  # scripts/benchmark installs neither
import benchmarks

for found in pkgutil.iter_modules(benchmarks.__path__):
    if hasattr(importlib.import_module(f"benchmarks.{found.name}"), "main"):
        print(found.name)
print(*sys.modules["benchmarks.__main__"].NAMES)
"""
SETTLE_THREE_SEEDS = """
import runpy
from benchmarks import settling

settling.SEEDS, settling.NETWORKS = range(3), {"30%": settling.NETWORKS["30%"]}
runpy.run_module("benchmarks", run_name="__main__")
"""


def python(*words):
    """Run Python in the repository's root, as `scripts/benchmark` does, and return its output."""
    done = subprocess.run(
        [sys.executable, *words],
        cwd=ROOT,
        capture_output=True,
        encoding="utf-8",
        timeout=300,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def table(output):
    """Return the cells of the one table in `output`, by the row's first cell and the heading."""
    lines = [line for line in output.splitlines() if line.startswith("|")]
    head, rule, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in lines)
    assert rule == ["---"] * len(head)
    return {row[0]: dict(zip(head, row, strict=True)) for row in rows}


def number(cell, unit):
    assert cell.endswith(f" {unit}")
    return float(cell.removesuffix(unit))


@pytest.mark.slow
def test_every_benchmark_loads_without_pytest_and_is_offered_by_the_command():
    pytest.importorskip("rclpy")
    *with_main, offered = python("-c", IMPORT_ALL).splitlines()
    # `bare` is the node with which `footprint` compares ours.
    assert sorted(offered.split()) == sorted({*with_main} - {"__main__", "bare"})


def seconds_to_1_mm(seed):
    """Return when an estimate of the default swarm was last seen 1 mm from the weighted mean."""
    scenario = load(ROOT / "config/default.yaml", seed=seed)
    swarm, robots, last = VirtualSwarm(scenario), scenario.robots, 0.0
    mean = np.average([r.start[:2] for r in robots], 0, [r.weight for r in robots])
    while swarm.now < 5:
        swarm.run(0.01)
        if any(np.linalg.norm(agent.estimate - mean) > 1e-3 for agent in swarm.agents.values()):
            last = swarm.now
    return last


@pytest.mark.slow
def test_the_table_of_settling_has_the_times_that_the_swarms_take():
    (row,) = table(python("-c", SETTLE_THREE_SEEDS, "settling")).values()
    _, median, slowest = sorted(map(seconds_to_1_mm, range(3)))
    assert row["Loss"] == "30%"
    # The table is rounded to 0.1 s, and an estimate stands for a round of 0.05 s.
    assert number(row["Median"], "s") == pytest.approx(median, abs=0.11)
    assert number(row["Slowest"], "s") == pytest.approx(slowest, abs=0.11)


@pytest.mark.slow
def test_the_table_of_the_mix_reports_the_seed_that_was_asked_for():
    output = python("-m", "benchmarks.mix", "40", "41", "--processes", "1")
    rows, outcome = table(output), mix.trial(40).outcome
    assert [*rows] == ["open", "all"]
    for row in rows.values():
        assert [row[key] for key in ("Runs", "A way exists", "Met", "Contacts")] == [*"1110"]
        assert number(row["Longest"], "s") == pytest.approx(outcome.time_to_meet, abs=0.51)
        assert number(row["Least gap"], "cm") == pytest.approx(100 * outcome.least_gap, abs=0.051)
    assert "Bad seeds: []\n0 runs crashed." in output


def imported_by(source):
    """Return the packages that `source` imports, by a statement or by a call with their name."""
    names = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            names.add(node.module or "")
        elif isinstance(node, ast.Call) and ast.unparse(node.func).endswith(IMPORTERS):
            names.add(ast.unparse(node.args[0]).removeprefix("f'").strip("'"))
    return {name.split(".")[0] for name in names}


@pytest.mark.parametrize(
    "source",
    [
        "import benchmarks.mix as mix",
        "def late():\n    from benchmarks import mix",
        "import_module(f'benchmarks.{name}')",
        "pytest.importorskip('benchmarks')",
    ],
)
def test_an_import_is_seen_in_each_of_its_forms(source):
    assert imported_by(source) == {"benchmarks"}


def test_no_file_of_the_tests_imports_the_benchmarks():
    sources = {path: path.read_text(encoding="utf-8") for path in (ROOT / "test").rglob("*.py")}
    suspects = [path for path, source in sources.items() if "benchmarks" in source]
    assert ROOT / "test/test_benchmarks.py" in suspects
    assert [path for path in suspects if "benchmarks" in imported_by(sources[path])] == []
