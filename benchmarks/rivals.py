"""Rounds and bytes to an error of 1e-6, against other methods. Draws docs/images/rivals.png.

Each rival's two gains are tuned by simulation for each graph and loss, on problems of the same kind
as those it is then measured on. Ours are certified for the worst costs and never see a problem.
"""

import math
import statistics
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
from support.trials.gains import disk_graph

from shsvl_ros.analysis import Conditions, baselines, tune
from shsvl_ros.analysis.choose import choose, table_rows
from shsvl_ros.analysis.lockstep import Links, Quadratics, errors, shsvl
from shsvl_ros.analysis.plot import Curve, Panel, save
from shsvl_ros.core.graph.digraph import Graph
from shsvl_ros.core.graph.named_graphs import complete, grid, lattice, ring
from shsvl_ros.faults.channel import Network

LOSSES = (0.0, 0.1, 0.3, 0.5, 0.7)
KAPPA, GOAL, VECTOR_BYTES = 4, 1e-6, 16
TRAINING, TRIALS = range(100, 102), range(11)
PICTURE = Path(__file__).parents[1] / "docs" / "images" / "rivals.png"
DEFAULT, TUNED = "SH-SVL default", "SH-SVL graph-tuned"


def main() -> None:
    """Print a table for each graph, and draw them."""
    panels = []
    for name, graph in ("lattice of 7", lattice(7)), ("ring of 7", ring(7)):
        print(f"\n| {name}: rounds (kB a robot) | {' | '.join(f'{p:.0%}' for p in LOSSES)} |")
        print("|---" * (1 + len(LOSSES)) + "|")
        rounds, sent = {}, {}
        for label, vectors, method_for in _methods(graph):
            results = [_measure(method_for(loss), graph, loss, TRIALS, 3000) for loss in LOSSES]
            rounds[label] = np.array([count for count, _ in results])
            sent[label] = rounds[label] * vectors * VECTOR_BYTES / 1000
            cells = map(_cell, results, sent[label])
            print(f"| {label} | {' | '.join(cells)} |", flush=True)
        panels += [_panel(name, "rounds", rounds), _panel(name, "kB sent by a robot", sent)]
    with tempfile.TemporaryDirectory() as folder:  # the numbers are printed above
        save(panels, Path(folder, PICTURE.name))
        PICTURE.write_bytes(Path(folder, PICTURE.name).read_bytes())
    against_admm()


def against_admm() -> None:
    """Print the default's rounds and bytes on two-way graphs, as shares of relaxed ADMM's."""
    print(f"\n| Rounds (bytes), over ADMM's | {' | '.join(f'{p:.0%}' for p in LOSSES)} |")
    print("|---" * (1 + len(LOSSES)) + "|")
    graphs = {f"{f.__name__} of {n}": f(n) for f, n in ((ring, 7), (grid, 9), (complete, 7))}
    graphs |= {f"disk of {graph.size}": graph for graph in map(disk_graph, (0, 2, 4))}
    for name, graph in graphs.items():
        cells, degree = [], len(graph.weights) / graph.size
        for loss in LOSSES:
            default = partial(shsvl, choose(graph, KAPPA, loss)[0].parameters)
            methods = default, _trained(baselines.relaxed_admm, graph, loss)
            ours, theirs = (_measure(each, graph, loss, TRIALS, 3000)[0] for each in methods)
            cells.append(f"{ours / theirs:.2f} ({ours / theirs / degree:.2f})")
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def _methods(graph: Graph) -> Iterator[tuple[str, int, Callable]]:
    """Yield each method's name, the vectors it sends in a round, and how it is set for a loss."""

    def ours(parameters_for: Callable) -> Callable:
        return lambda loss: partial(shsvl, parameters_for(loss).parameters)

    yield DEFAULT, 1, ours(lambda loss: choose(graph, KAPPA, loss)[0])
    yield TUNED, 1, ours(lambda loss: tune(Conditions(KAPPA, graph=graph, loss=loss)))
    yield "SH-SVL ladder", 1, ours(lambda loss: table_rows(graph.sigma, KAPPA, loss)[0])
    yield "SVL", 1, partial(_trained, baselines.svl, graph)
    yield "NIDS", 1, partial(_trained, baselines.nids, graph)
    yield "gradient tracking", 2, partial(_trained, baselines.gradient_tracking, graph)
    if all(i in graph.hears[j] for i, row in enumerate(graph.hears) for j in row):
        yield "relaxed ADMM", len(graph.hears[0]), partial(_trained, baselines.relaxed_admm, graph)


def _trained(method: Callable, graph: Graph, loss: float) -> Callable:
    """Search a grid of both gains, three times, each finer and around the best so far."""
    best, score = np.array([0.5, 0.5]), (math.inf, math.inf)
    for step in (2.0, 1.3, 1.08):
        for gains in best * step ** np.array(list(product(range(-2, 3), repeat=2))):
            limit = int(min(2 * score[0], 300))
            result = _measure(partial(method, *gains), graph, loss, TRAINING, limit)
            if result < score:
                best, score = gains, result
    return partial(method, *best)


def _measure(
    method: Callable, graph: Graph, loss: float, seeds: range, limit: int
) -> tuple[float, float]:
    """Return the medians of the rounds to the goal (infinite past `limit`) and the last error."""
    counts, last = [], []
    for seed in seeds:
        random = np.random.default_rng(seed)
        anchors = random.uniform(-5, 5, (graph.size, 2)) + np.array([100, 50])
        costs = Quadratics(anchors, random.permutation(np.linspace(1, KAPPA, graph.size)))
        run = method(costs, Links(graph, Network(loss=loss), seed))
        history = errors(run, costs.optimum, limit, GOAL)
        counts.append(len(history) if history[-1] < GOAL else math.inf)
        last.append(history[-1])
    return statistics.median(counts), statistics.median(last)


def _cell(result: tuple[float, float], kilobytes: float) -> str:
    rounds, error = result
    if rounds < math.inf:
        return f"{rounds:.0f} ({kilobytes:.1f})"
    return f"never: {error:.2g} m off" if error < 1e3 else "diverges"


def _panel(graph: str, unit: str, series: dict) -> Panel:
    styles = "C0o-", "C1o-", "C7o:", "C2s", "C3^", "C4v", "C5D-"
    curves = [
        Curve(label, LOSSES, np.where(np.isfinite(values), values, np.nan), style)
        for (label, values), style in zip(series.items(), styles, strict=False)
    ]
    settings = {"xlabel": "edgewise loss", "ylabel": f"{unit} to 1e-6", "yscale": "log"}
    return Panel(f"{graph} (no point: never gets there)", curves, settings)
