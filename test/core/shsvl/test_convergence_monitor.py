"""The convergence monitor, on sequences whose distance to their limit is known."""

import math

import numpy as np
import pytest

from shsvl_ros.core.shsvl.convergence import ConvergenceMonitor


def watch(values, rho, period=8):
    monitor = ConvergenceMonitor(period)
    for value in values:
        monitor.observe(np.atleast_1d(value), rho)
    return monitor


@pytest.mark.parametrize("rho", [0.8, 0.99])
def test_the_error_of_a_geometric_sequence_is_banach_s_bound(rho):
    monitor = watch([7 + np.array([3, -4]) * rho**k for k in range(61)], rho, period=1)
    assert monitor.errors == pytest.approx(np.array([3, 4]) * rho**59)
    assert monitor.error == pytest.approx(5 * rho**59)
    assert monitor.has_settled(5 * rho**58)
    assert not monitor.has_settled(5 * rho**60)


def test_a_turning_point_is_not_taken_for_the_limit():
    monitor, rho = ConvergenceMonitor(), 0.99
    for k in range(2000):
        monitor.observe(np.array([rho**k * math.cos(k / 30)]), rho)
        assert k < 40 or monitor.error > rho**k


def test_a_value_that_stands_still_is_not_judged_before_a_far_robot_could_move_it():
    assert watch([1.0] * 290, 0.999).error == math.inf
    assert watch([1.0] * 310, 0.999).error == 0
    assert watch([1.0] * 15, 0.5).error == math.inf


def test_a_jump_shows_at_once_and_is_forgotten_at_the_rate():
    assert watch([0.0] * 32 + [2.0], 0.9).error == 2
    soon, later = (watch([0.0] * 32 + [2.0] * rounds, 0.9).error for rounds in (8, 88))
    assert later / soon == pytest.approx(0.9**80)


def test_a_shorter_memory_forgets_a_peak_sooner():
    full, short = ConvergenceMonitor(1), ConvergenceMonitor(1, memory=0.5)
    for value in [0.0] + [1.0] * 11:
        for monitor in (full, short):
            monitor.observe(np.array([value]), 0.9)
    assert (full.error, short.error) == pytest.approx((10 * 0.9**10, 10 * 0.9**20))
