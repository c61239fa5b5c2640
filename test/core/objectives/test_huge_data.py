"""Regressions whose coefficients are larger than any coordinate."""

import numpy as np
import pytest

from shsvl_ros import LeastSquares, Network, assemble, ring, simulate


@pytest.mark.parametrize(
    ("feature_sizes", "target_size"),
    [((1, 1), 1e12), ((1, 1e4), 1e12), ((1, 1), 1e90), ((1e-15, 1e-15), 1)],
)
def test_a_huge_answer_is_not_taken_for_divergence(feature_sizes, target_size):
    random = np.random.default_rng(0)
    features = random.normal(size=(60, 2))
    targets = target_size * (features @ [3, -2] + random.normal(size=60))
    features *= feature_sizes
    costs = [LeastSquares(features[k::3], targets[k::3]) for k in range(3)]
    result = simulate(assemble(ring(3), costs, network=Network(loss=0.3)), 20)
    assert not result.complaints
    for estimate in result.estimates.values():
        assert estimate == pytest.approx(np.linalg.lstsq(features, targets, rcond=None)[0], 1e-8)
