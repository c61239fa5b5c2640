"""Each objective, from its scenario through the robots' own agents, against a solver of scipy's."""

import numpy as np
import pytest
from scipy.optimize import minimize, root
from support.inputs import CONFIG

from shsvl_ros.core.objectives import central_optimum
from shsvl_ros.scenario import load
from shsvl_ros.sim import simulate

STARTS = np.array([[96.0, 51.0], [99.0, 55.0], [104.0, 52.0], [130.0, 46.0]])
ANCHORS = np.column_stack([STARTS, [1.0, 7.0, -2.0, 3.0]])
WEIGHTS = np.array([1.0, 2.0, 1.5, 1.0])
OFFSETS = np.array([[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -2.0]])
MATRICES = np.array([np.eye(3) + np.outer(v, v) for v in np.tri(4, 3) * [1, -1, 0.5]])
HEADINGS = np.array([0.0, 1.0, 2.0, 2.5])
A, B, LABELS = np.loadtxt(CONFIG / "logistic.csv", delimiter=",", skiprows=2).T
FEATURES = np.column_stack([A**0, A, B, A * A, A * B, B * B])
ROW_WEIGHTS = np.resize(WEIGHTS, len(A))
DATA = {"data": CONFIG / "logistic.csv", "degree": 2, "regularization": 3}


def squares(away):
    return (away**2).sum(axis=1)


def quadratic(away, matrices):
    return WEIGHTS @ np.einsum("ij,ijk,ik->i", away, matrices, away)


def huber(x):
    r2 = squares(x - STARTS)
    return WEIGHTS @ (0.9 * 4 * (np.sqrt(1 + r2 / 4) - 1) + 0.1 * r2 / 2)


def corridor(x):
    dx, dy = (x - STARTS).T
    along = dx * np.cos(HEADINGS) + dy * np.sin(HEADINGS)
    across = dy * np.cos(HEADINGS) - dx * np.sin(HEADINGS)
    return WEIGHTS @ (along**2 + 3 * across**2)


def fit(losses):
    return lambda x: ROW_WEIGHTS @ losses(FEATURES @ x) + 3 * WEIGHTS.mean() * (x @ x)


CASES = {
    "rendezvous": ({}, {}, lambda x: WEIGHTS @ squares(x - STARTS)),
    "matrix": (
        {},
        {"matrix": MATRICES[:, :2, :2]},
        lambda x: quadratic(x - STARTS, MATRICES[:, :2, :2]),
    ),
    "matrix_3d": (
        {},
        {"anchor": ANCHORS, "matrix": MATRICES},
        lambda x: quadratic(x - ANCHORS, MATRICES),
    ),
    "huber": ({"type": "huber", "scale": 2, "floor": 0.1}, {}, huber),
    "formation": (
        {"type": "formation"},
        {"offset": OFFSETS},
        lambda x: WEIGHTS @ squares(x + OFFSETS - STARTS),
    ),
    "least_squares": ({"type": "least_squares", **DATA}, {}, fit(lambda z: (z - LABELS) ** 2 / 2)),
    "logistic": (
        {"type": "logistic", **DATA},
        {},
        fit(lambda z: np.log(1 + np.exp(z)) - LABELS * z),
    ),
    "own": (
        {"type": "corridor:Corridor", "args": {"sideways": 3}},
        {"args": [{"heading": heading} for heading in HEADINGS]},
        corridor,
    ),
}


def solve(total, dimension):
    def gradient(x):  # by complex steps, which lose no digits
        return np.array([total(x + 1e-30j * e).imag / 1e-30 for e in np.eye(dimension)])

    rough = minimize(total, np.zeros(dimension), jac=gradient).x
    return root(gradient, rough, tol=1e-14).x


@pytest.mark.parametrize("case", CASES)
@pytest.mark.slow
def test_each_objective_reaches_the_central_optimum_at_30_percent_loss(case, monkeypatch):
    objective, keys, total = CASES[case]
    keys = {"start": STARTS, "weight": WEIGHTS, **keys}
    robots = [{key: values[i] for key, values in keys.items()} for i in range(4)]
    monkeypatch.chdir(CONFIG)
    scenario = load({"robots": robots, "objective": objective}, topology="ring", loss=0.3)
    expected = solve(total, scenario.dimension)

    estimates = simulate(scenario, 100).estimates

    assert len(estimates) == 4
    for estimate in estimates.values():
        assert np.linalg.norm(estimate - expected) < 1e-6
    ours = central_optimum([robot.objective for robot in scenario.robots], WEIGHTS)
    assert np.linalg.norm(ours - expected) < 1e-11
