"""The paper's equations, against sums done by hand and closed forms."""

import numpy as np
import pytest

from shsvl_ros.core.shsvl.update import Parameters, State, coast, output, update

GAINS = Parameters(alpha=0.5, delta=0.6, zeta=0.4, eta=0.1)


def test_the_output_is_delta_w1_plus_eta_w2():
    assert output(GAINS, State(np.array([10.0]), np.array([30.0]))) == pytest.approx([6 + 3])


def test_a_memory_coasts_by_eta_times_the_estimate():
    assert coast(GAINS, np.array([7.0]), np.array([20.0])) == pytest.approx([7 + 2])


def test_one_round_is_that_of_algorithm_1_with_the_gradient_taken_at_x():
    state, v = State(np.array([10.0]), np.array([30.0])), np.array([3.0])
    (w1, w2), x = update(GAINS, state, v, lambda x: x**2, lipschitz=4.0)
    assert x == pytest.approx([10 - 3])
    assert w1 == pytest.approx([10 - 0.5 / 4 * 49 - 0.4 * 3])
    assert w2 == pytest.approx([10 + 30 - 3])


def test_a_round_leaves_its_arguments_as_they_were():
    state, v = State(np.array([10.0]), np.array([30.0])), np.array([3.0])
    update(GAINS, state, v, lambda x: x, lipschitz=1.0)
    coast(GAINS, v, state.w1)
    assert np.concatenate([*state, v]).tolist() == [10, 30, 3]


@pytest.mark.parametrize("spread", [0.0, 1e6])
def test_from_any_state_a_one_way_ring_finds_the_weighted_mean_and_v_balances_each_gradient(spread):
    laplacian = (np.eye(3) - np.roll(np.eye(3), 1, axis=1)) / 2
    anchors, weights = np.array([0.0, 6.0, 12.0]), np.array([1.0, 2.0, 3.0])
    state = State(*np.random.default_rng(0).normal(0, spread, (2, 3)))
    for _ in range(800):
        v = laplacian @ output(GAINS, state)
        state, x = update(GAINS, state, v, lambda x: weights * (x - anchors), lipschitz=3.0)
    assert x == pytest.approx([8, 8, 8], abs=1e-6)
    assert v == pytest.approx(-0.5 * weights * (8 - anchors) / (0.4 * 3), abs=1e-6)
