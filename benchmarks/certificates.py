"""How long certificates, tuning and the choice at launch take, in CPU seconds."""

import statistics
import time
from collections.abc import Callable
from functools import partial

from shsvl_ros.analysis import Conditions, certify, tune
from shsvl_ros.analysis.certified_gains import rows_covering
from shsvl_ros.analysis.choose import certify_given, choose
from shsvl_ros.core.graph.digraph import Graph
from shsvl_ros.core.graph.named_graphs import grid, lattice
from shsvl_ros.core.shsvl.update import Parameters

GAINS = Parameters(1.0, 0.7, 0.8, 0.15)
TIMID = Parameters(0.2, 0.5, 0.5, 0.05)


def main() -> None:
    """Print each job's median time."""
    seven = Conditions(10, graph=lattice(7), loss=0.3)
    twenty = Conditions(10, graph=lattice(20, offsets=(1, 4, 9)), loss=0.3)
    print("| Job | ρ | Median |\n|---|---|---|")
    for kappa, sigma, loss in (10, 0.562, 0.3), (10, 0.9, 0), (1000, 0.999, 0.9):
        job = partial(tune, Conditions(kappa, sigma, loss=loss))
        _row(f"`tune`, κ = {kappa}, σ = {sigma}, {loss:.0%} synchronous loss", job)
    _row("edgewise `certify`, the lattice", partial(certify, GAINS, seven))
    _row("edgewise `certify`, 20 robots and 60 edges", partial(certify, TIMID, twenty))
    _row("edgewise `tune`, the lattice", partial(tune, seven), 3)
    for build, size in (lattice, 7), (grid, 24), (lattice, 200), (grid, 200):
        _row(f"automatic parameters, {build.__name__} of {size}", partial(_chosen, build(size)))
    _row(
        "the check of given parameters, the lattice",
        partial(certify_given, GAINS, lattice(7), 10, 0.3),
    )


def _chosen(graph: Graph):
    """Choose as a new process would, with nothing read or computed yet."""
    rows_covering.cache_clear()
    return choose(Graph(graph.hears), kappa=4, loss=0.3)[0]


def _row(name: str, job: Callable, repeats: int = 5) -> None:
    times = []
    for _ in range(repeats):
        started = time.process_time()
        found = job()
        times.append(time.process_time() - started)
    print(f"| {name} | {found.rho:.7g} | {statistics.median(times):.2g} s |", flush=True)
