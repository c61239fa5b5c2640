import numpy as np
import pytest
from support.analysis import loss_patterns

from shsvl_ros.analysis import Conditions
from shsvl_ros.analysis.system import build
from shsvl_ros.core.graph.named_graphs import cycle, line
from shsvl_ros.core.shsvl.update import Parameters


@pytest.mark.parametrize("graph", [cycle(3), cycle(4), cycle(5), line(4)])
@pytest.mark.parametrize("model", ["edgewise", "synchronous", "blackout"])
def test_the_closed_form_equals_the_sum_over_every_pattern_of_loss(graph, model):
    conditions = Conditions(10, graph=graph, loss=0.3, model=model)
    system = build(Parameters(0.4, 0.5, 0.6, 0.07), conditions)
    root = np.random.default_rng(0).normal(size=(conditions.states, conditions.states))
    lyapunov, total = root @ root.T, 0
    for lost, chance in loss_patterns(system.memories, 0.3, together=model != "edgewise"):
        rows = system.lost.copy()
        rows[-system.memories :][~np.array(lost)] = 0
        total = total + chance * rows.T @ lyapunov @ rows
    assert system.inequality(0.3, lyapunov, [0.0], 0.0) == pytest.approx(total, abs=1e-12)
