import math
import sys
from dataclasses import replace

import pytest
from hypothesis import assume, given, strategies
from support.analysis import mean_square_rate, small_graphs

from shsvl_ros.analysis import Conditions, certify, tune
from shsvl_ros.core.graph.digraph import Graph
from shsvl_ros.core.graph.named_graphs import cycle, lattice
from shsvl_ros.core.shsvl.update import Parameters
from shsvl_ros.errors import InputError

# Found apart from this package, by a semidefinite solver on the paper's inequalities.
REFERENCE = [
    (Conditions(10, 0.2), 0.81818, Parameters(1.8182, 0.7377, 1.4571, 0.3177)),
    (Conditions(10, 0.562), 0.85148, Parameters(1.4853, 0.8527, 1.2645, 0.4142)),
    (Conditions(10, 0.9), 0.97246, Parameters(0.2754, 0.7891, 1.2886, 0.0775)),
    (Conditions(10, 0.562, loss=0.3), 0.95993, Parameters(0.4007, 0.5055, 0.6112, 0.0713)),
    (Conditions(10, 0.9, loss=0.3), 0.99216, Parameters(0.0785, 0.6889, 0.4239, 0.0197)),
    (Conditions(43, 0.562), 0.95455, Parameters(1.9545, 0.9610, 1.1299, 0.1790)),
]
LATTICE = Conditions(10, graph=lattice(7), loss=0.3)
LOSSY = REFERENCE[3][2]
ON_THE_LATTICE = [(LATTICE, 0.9636, LOSSY), (LATTICE, 0.9154, Parameters(1.0, 0.7, 0.8, 0.15))]
MODELS = ["edgewise", "synchronous", "blackout"]


def test_the_papers_graphs_have_its_sigmas():
    graphs = lattice(7), cycle(3, 0.9), cycle(4, 0.9), cycle(5, 0.9)
    assert [round(graph.sigma, 3) for graph in graphs] == [0.562, 0.854, 0.906, 0.936]


@pytest.mark.parametrize(("conditions", "rho", "gains"), REFERENCE + ON_THE_LATTICE)
@pytest.mark.slow
def test_certify_matches_the_reference(conditions, rho, gains):
    found = certify(gains, conditions)
    assert found.rho == pytest.approx(rho, abs=2e-4)
    assert found.check()


@pytest.mark.parametrize(("conditions", "rho", "gains"), REFERENCE)
@pytest.mark.slow
def test_tune_reaches_the_reference_from_a_cold_start(conditions, rho, gains):
    found = tune(conditions)
    assert 1 - found.rho >= 0.98 * (1 - rho)
    assert found.rho >= max((conditions.kappa - 1) / (conditions.kappa + 1), conditions.sigma)
    assert found.check()


@pytest.mark.slow
def test_knowing_the_lattice_pays():
    pytest.importorskip("scipy")
    told = []
    found = tune(LATTICE, progress=told.append)
    assert 9 / 11 <= found.rho <= 0.916
    assert found.check()
    assert "best rate" in told[-1]


@pytest.mark.parametrize(
    "conditions",
    [Conditions(1, 0), Conditions(1000, 0.999, loss=0.9), Conditions(1e5, 0.5, loss=0.3)],
)
@pytest.mark.slow
def test_tune_works_at_the_extremes_and_certify_agrees(conditions):
    found = tune(conditions)
    assert conditions.lower_bound <= found.rho < 1
    assert 1 - certify(found.parameters, conditions).rho >= 0.99 * (1 - found.rho)


@pytest.mark.parametrize("conditions", [REFERENCE[3][0], LATTICE])
def test_a_certificate_that_claims_more_fails_its_check(conditions):
    found = certify(replace(LOSSY, alpha=0.41), conditions)
    assert not replace(found, rho=found.rho - 5e-4).check()
    assert not replace(found, conditions=replace(conditions, loss=0.4)).check()
    assert not replace(found, conditions=replace(conditions, kappa=11)).check()
    assert not replace(found, parameters=replace(LOSSY, eta=0.2)).check()
    assert not replace(found, lyapunov=-found.lyapunov).check()
    assert not replace(found, lyapunov=math.nan * found.lyapunov).check()


@pytest.mark.parametrize("conditions", [Conditions(10, 0.562, loss=0.9), LATTICE])
@pytest.mark.parametrize(
    "change",
    [
        {"eta": 0},
        {"zeta": 0},
        {"alpha": 0},
        {"alpha": -1},
        {"alpha": 2},
        {"eta": 9},
        {"delta": 1e300},
    ],
)
@pytest.mark.slow
def test_gains_that_cannot_converge_get_no_certificate(conditions, change):
    assert certify(replace(Parameters(0.03, 0.4, 0.07, 0.005), **change), conditions) is None


def test_a_gain_that_is_no_number_is_refused():
    with pytest.raises(InputError, match="eta"):
        certify(replace(LOSSY, eta=math.nan), LATTICE)


def test_a_swarm_of_one_is_gradient_descent():
    found = certify(LOSSY, Conditions(10, graph=Graph([[]]), loss=0.3))
    assert found.rho == pytest.approx(1 - LOSSY.alpha / 10, abs=1e-5)


def test_only_tuning_on_a_known_graph_needs_scipy(monkeypatch):
    monkeypatch.setitem(sys.modules, "scipy.optimize", None)
    assert tune(Conditions(10, 0.5))
    assert certify(LOSSY, LATTICE)
    with pytest.raises(InputError, match="python3-scipy"):
        tune(LATTICE)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("graph", [cycle(3, 0.9), Graph([[1, 2], [2], [0]])])
def test_with_the_costs_known_too_the_certified_rate_is_the_exact_one(graph, model):
    gains = Parameters(0.5, 0.5, 0.6, 0.1)
    found = certify(gains, Conditions(1, graph=graph, loss=0.4, model=model))
    assert found.rho == pytest.approx(mean_square_rate(gains, graph, [1] * 3, 0.4, model), abs=1e-4)


@given(
    graph=small_graphs(),
    shares=strategies.lists(strategies.floats(0, 1), min_size=4, max_size=4),
    kappa=strategies.floats(1, 20),
    loss=strategies.floats(0, 0.6),
    model=strategies.sampled_from([*MODELS, "any graph"]),
    gains=strategies.builds(
        Parameters,
        alpha=strategies.floats(0.02, 0.5),
        delta=strategies.floats(0.3, 1),
        zeta=strategies.floats(0.2, 1),
        eta=strategies.floats(0.01, 0.1),
    ),
)
@pytest.mark.slow
def test_the_exact_rate_is_never_worse_than_the_certified(graph, shares, kappa, loss, model, gains):
    if model == "any graph":
        conditions = Conditions(kappa, graph.sigma, loss=loss)
    else:
        conditions = Conditions(kappa, graph=graph, loss=loss, model=model)
    found = certify(gains, conditions)
    assume(found)
    curvatures = [kappa**-share for share in shares[: graph.size]]
    assert mean_square_rate(gains, graph, curvatures, loss, conditions.model) <= found.rho
    assert conditions.lower_bound <= found.rho
