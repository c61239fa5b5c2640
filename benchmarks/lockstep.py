"""The lock-step simulator on large swarms, in CPU seconds."""

import statistics
import time

import numpy as np

from shsvl_ros.analysis.choose import choose
from shsvl_ros.analysis.lockstep import Links, Quadratics, errors, shsvl
from shsvl_ros.core.graph.named_graphs import lattice
from shsvl_ros.faults.channel import Network

ROUNDS = 1000
REPEATS = 3


def main() -> None:
    """Print the time for 1,000 rounds at 30% loss."""
    parameters = choose(lattice(1000), kappa=4, loss=0.3)[0].parameters
    print("| Robots | Edges | Graph | Rounds | Per edge and round | Last error |")
    print("|---|---|---|---|---|---|")
    for size in (1000, 3000, 10_000):
        random = np.random.default_rng(0)
        costs = Quadratics(random.uniform(-5, 5, (size, 2)), random.uniform(1, 4, size))
        times = []
        for seed in range(REPEATS):
            started = time.process_time()
            graph = lattice(size)
            edges = len(graph.weights)
            built = time.process_time()
            run = shsvl(parameters, costs, Links(graph, Network(loss=0.3), seed))
            error = errors(run, costs.optimum, ROUNDS)[-1]
            times.append((built - started, time.process_time() - built))
        building, running = map(statistics.median, zip(*times, strict=True))
        print(
            f"| {size:,} | {edges:,} | {building:.2f} s | {running:.2f} s "
            f"| {running / edges / ROUNDS * 1e9:.0f} ns | {error:.0e} |",
            flush=True,
        )
