from itertools import product

import pytest

from shsvl_ros.analysis.barrier import sweep
from shsvl_ros.analysis.certified_gains import any_graph_rows, rows_covering
from shsvl_ros.analysis.tabulate import any_graph_row


@pytest.mark.slow
def test_every_row_for_any_graph_passes_its_eigenvalue_check():
    assert [row for row in any_graph_rows() if not row.check()] == []
    for row in any_graph_rows():
        assert row.rho >= max((row.kappa - 1) / (row.kappa + 1), row.sigma)


def test_the_rows_for_any_graph_fill_a_grid_in_order():
    scopes = [row[:3] for row in any_graph_rows()]
    assert scopes == list(product(*(sorted(set(column)) for column in zip(*scopes, strict=True))))
    assert scopes[-1] == (1000, 0.9, 0.9997)


@pytest.mark.parametrize("kappa", [1, 1.01, 4, 999, 1000, 1e6])
@pytest.mark.parametrize("loss", [0, 0.01, 0.3, 0.9])
def test_the_covering_rows_are_those_of_the_next_point_of_the_grid(kappa, loss):
    rows = list(any_graph_rows())
    point = min(row[:2] for row in rows if row.kappa >= min(kappa, 1000) and row.loss >= loss)
    assert list(rows_covering(kappa, loss)) == [row for row in rows if row[:2] == point]


def test_rows_made_again_are_as_fast_as_the_shipped_ones():
    shipped = {row[:3]: row for row in any_graph_rows()}
    for row in map(any_graph_row, sweep(10, 0.3, [0.57, 0.99], 0.03, covers_lower_loss=True)):
        assert row.check()
        assert 1 - row.rho == pytest.approx(1 - shipped[row[:3]].rho, rel=0.05)
