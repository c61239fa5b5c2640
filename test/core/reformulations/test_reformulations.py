"""Each change of variable gives back the answer to the user's own problem."""

import numpy as np
import pytest

from shsvl_ros.core.objectives import LeastSquares, MatrixRendezvous, Rendezvous
from shsvl_ros.core.reformulations.base import PLAIN
from shsvl_ros.core.reformulations.preconditioner import Preconditioner
from shsvl_ros.core.reformulations.projection import Projection
from shsvl_ros.core.reformulations.ratio import Ratio
from shsvl_ros.core.reformulations.zone import Zone
from shsvl_ros.errors import InputError

SQUARE = Zone([0, 4, 4 + 4j, 4j])


def agreed_z(reformulation, objectives, weights):
    """Return the mean of the robots' own minima of z, which is where a `Ratio` settles."""
    costs = [reformulation.recast(*cost) for cost in zip(objectives, weights, strict=True)]
    assert {(f.mu, f.lipschitz, weight) for f, weight in costs} == {(1, 1, 1)}
    return np.mean([f.guess() for f, _ in costs], axis=0)


def test_the_plain_readout_starts_at_the_robot_s_guess_and_then_is_z():
    readout = PLAIN.readout(Rendezvous([1, 2]), 3.0)
    assert readout.estimate.tolist() == [1, 2]
    readout.read(np.array([5.0, 6.0]), rho=0.9)
    assert (readout.known, readout.estimate.tolist()) == (True, [5, 6])


@pytest.mark.parametrize("scale", [1e-9, 1.0, 1e9])
def test_a_ratio_gives_the_weighted_mean_with_a_kappa_of_one_whatever_the_weights(scale):
    costs = [Rendezvous([0, 0]), Rendezvous([4, 8]), Rendezvous([99, 99])]
    z = agreed_z(Ratio(2), costs, [999 * scale, scale, 0])
    assert Ratio(2).answer(z) == pytest.approx([0.004, 0.008])


def test_a_ratio_of_matrices_weighs_each_axis_apart():
    costs = [MatrixRendezvous([0, 0], [3, 1]), MatrixRendezvous([4, 4], [1, 3])]
    ratio = Ratio(2, matrices=True)
    assert ratio.answer(agreed_z(ratio, costs, [1, 1])) == pytest.approx([1, 3])


def test_a_ratio_is_known_only_while_its_divisor_is_steady_and_above_zero():
    readout = Ratio(2).readout(Rendezvous([9, 9]), 1.0)
    readout.read(np.array([2.0, 4.0, 2.0]), rho=0.9)
    assert (readout.known, readout.estimate.tolist()) == (False, [9, 9])
    for _ in range(100):
        readout.read(np.array([2.0, 4.0, 2.0]), rho=0.9)
    assert (readout.known, readout.estimate.tolist()) == (True, [1, 2])
    for _ in range(100):
        readout.read(np.array([1e-17, -1e-17, 0.0]), rho=0.9)
    assert (readout.known, readout.estimate.tolist()) == (False, [1, 2])


def test_a_preconditioner_whitens_a_regression_and_keeps_its_solution():
    features = np.random.default_rng(0).normal(3, 1, (20, 3)) * [1e-3, 1, 1e3]
    costs = [LeastSquares(rows, rows @ [1000, 2, 0.003]) for rows in np.split(features, 2)]
    scaled, zero = Preconditioner(costs), np.zeros(3)
    recast = [scaled.recast(cost, 1.0)[0] for cost in costs]
    hessian = sum(cost.hessian(zero) for cost in recast)
    z = np.linalg.solve(hessian, -sum(cost.gradient(zero) for cost in recast))
    assert np.linalg.cond(hessian) == pytest.approx(1)
    assert scaled.answer(z) == pytest.approx([1000, 2, 0.003])


def test_a_preconditioner_names_the_column_that_follows_from_the_others():
    cost = LeastSquares([[1, 2, 0], [2, 4, 1], [3, 6, 0]], [1, 2, 3], part=True)
    with pytest.raises(InputError, match="the column of x1"):
        Preconditioner([cost])


@pytest.mark.parametrize(("z", "x"), [([1, 2], [1, 2]), ([6, 1], [4, 1]), ([-3, 9], [0, 4])])
def test_a_projection_gives_the_nearest_point_of_the_zone(z, x):
    projection = Projection(PLAIN, SQUARE)
    assert projection.answer(np.array(z, dtype=float)) == pytest.approx(x)


def test_a_projection_measures_nearness_by_the_cost_s_own_matrix():
    """On the side x = 4, the cost 2 dx² + 2 dx dy + 2 dy² is least at dy = -dx / 2."""
    projection = Projection(Ratio(2, matrices=True), SQUARE)
    costs = [MatrixRendezvous([6, 1], [[2, 1], [1, 2]])]
    assert projection.answer(agreed_z(projection, costs, [1])) == pytest.approx([4, 2])
    assert projection.optimum(costs, [1]) == pytest.approx([4, 2])
