"""How far an estimate has to go."""

import math

import numpy as np

from shsvl_ros.core.shsvl.convergence import Progress


def test_an_estimate_that_pauses_after_a_swing_may_still_have_far_to_go():
    progress, rho = Progress(), 0.99
    for k in range(400):
        progress.count(np.array([math.sin(min(k, 200) / 30)]), rho)
    assert progress.remaining < 0.05 < 0.2 < progress.at_worst
    for _ in range(1000):
        progress.count(np.array([math.sin(200 / 30)]), rho)
    assert progress.at_worst < 1e-3
