from itertools import product

import pytest

from shsvl_ros.analysis import Conditions
from shsvl_ros.analysis.barrier import sweep
from shsvl_ros.analysis.certified_gains import any_graph_rows, named_graph_rows
from shsvl_ros.analysis.dropouts import dropouts
from shsvl_ros.analysis.riccati import prove
from shsvl_ros.analysis.tabulate import any_graph_row, named_graph_row
from shsvl_ros.core.topologies import lattice
from shsvl_ros.core.update import Parameters


@pytest.mark.slow
def test_every_row_for_any_graph_passes_its_eigenvalue_check():
    assert [row for row in any_graph_rows() if not row.check()] == []
    for row in any_graph_rows():
        assert row.rho >= max((row.kappa - 1) / (row.kappa + 1), row.sigma)


def test_the_rows_for_any_graph_fill_a_grid_in_order():
    scopes = [row[:3] for row in any_graph_rows()]
    assert scopes == list(product(*(sorted(set(column)) for column in zip(*scopes, strict=True))))
    assert scopes[-1] == (1000, 0.9, 0.9997)


@pytest.mark.parametrize("topology", sorted({row.topology for row in named_graph_rows()}))
@pytest.mark.slow
def test_every_row_for_a_named_graph_holds_on_it_and_with_a_robot_gone(topology):
    for row in named_graph_rows():
        for graph in (row.graph, *dropouts(row.graph)) if row.topology == topology else ():
            conditions = Conditions(row.kappa, graph=graph, loss=row.loss)
            assert prove(row.parameters, conditions, row.rho).check(), row


def test_rows_made_again_are_as_fast_as_the_shipped_ones():
    shipped = {row[:3]: row for row in any_graph_rows()}
    for row in map(any_graph_row, sweep(10, 0.3, [0.57, 0.99], 0.03, lighter=True)):
        assert row.check()
        assert 1 - row.rho == pytest.approx(1 - shipped[row[:3]].rho, rel=0.05)


def test_a_named_row_backs_off_until_heavier_loss_is_certified():
    swarm, peak = Conditions(4, graph=lattice(7), loss=0.3), Parameters(1.2, 0.8, 1.4, 0.4)
    heavier = Conditions(4, graph=lattice(7), loss=0.55)
    assert not prove(peak, heavier, 0.9999)
    assert prove(named_graph_row("lattice", 7, swarm, peak).parameters, heavier, 0.9999)
