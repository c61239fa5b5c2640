from itertools import islice

import numpy as np
import pytest

from shsvl_ros.analysis import Conditions, certify
from shsvl_ros.analysis.baselines import design_svl, gradient_tracking, nids, relaxed_admm, svl
from shsvl_ros.analysis.lockstep import Links, Quadratics, errors
from shsvl_ros.core.graph.named_graphs import cycle, grid
from shsvl_ros.core.shsvl.update import Parameters
from shsvl_ros.errors import InputError
from shsvl_ros.faults.channel import Network

ANCHORS, WEIGHTS = np.random.default_rng(0).normal(100, 5, (6, 2)), np.linspace(1, 4, 6)
COSTS, OPTIMUM = Quadratics(ANCHORS, WEIGHTS), np.average(ANCHORS, 0, WEIGHTS)


@pytest.mark.parametrize(
    ("method", "gains", "survives"),
    [
        (svl, (0.5, 0.3), False),
        (nids, (0.8, 0.5), False),
        (gradient_tracking, (0.1, 0.8), False),
        (relaxed_admm, (0.3, 0.8), True),
    ],
)
def test_all_are_exact_without_loss_and_only_admm_with_it(method, gains, survives):
    def last_error(loss):
        return errors(method(*gains, COSTS, Links(grid(6), Network(loss=loss))), OPTIMUM, 600)[-1]

    assert last_error(0) < 1e-9
    assert last_error(0.3) < 1e-9 if survives else last_error(0.3) > 1e-3


def test_nids_obeys_its_published_recursion():
    mixing, step = np.eye(6) - grid(6).laplacian() / 2, 0.8 / 4
    old, now, new = islice(nids(0.8, 0.5, COSTS, Links(grid(6))), 3, 6)
    change = COSTS.gradient(now) - COSTS.gradient(old)
    assert new == pytest.approx(mixing @ (2 * now - old - step * change), abs=1e-10)


@pytest.mark.parametrize(("kappa", "sigma"), [(10, 0.2), (10, 0.562), (20, 0.9)])
def test_svls_closed_form_agrees_with_the_inequality(kappa, sigma):
    design = design_svl(kappa, sigma)
    same_transfer_function = Parameters(design.alpha, delta=1, zeta=1, eta=design.beta)
    found = certify(same_transfer_function, Conditions(kappa, sigma))
    assert design.rho == pytest.approx(found.rho, abs=1e-4)


def test_admm_refuses_one_way_links():
    with pytest.raises(InputError, match="both ways"):
        next(relaxed_admm(0.3, 0.8, COSTS, Links(cycle(6))))
