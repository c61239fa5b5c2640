import csv
from collections import defaultdict

import pytest
from support.analysis import CHIPS, needs_chips

from shsvl_ros.analysis import paper
from shsvl_ros.cli import main


@pytest.fixture
def draw(tmp_path, monkeypatch):
    """Draw a figure on a coarse grid, and return the values of its first panel's curves."""
    monkeypatch.setattr(paper, "SIGMAS", (0.2, 0.562, 0.9))
    monkeypatch.setattr(paper, "LOSSES", (0.0, 0.3))
    monkeypatch.setattr(paper, "CYCLES", (3,))

    def draw(name, *words):
        assert main(["figures", name, "--output", str(tmp_path), *words]) == 0
        assert (tmp_path / f"paper_{name}.png").read_bytes().startswith(b"\x89PNG")
        _, *rows = csv.reader((tmp_path / f"paper_{name}.csv").read_text("utf-8").splitlines())
        curves = defaultdict(list)
        for panel, curve, _, y in rows:
            if panel == rows[0][0]:
                curves[curve.partition(":")[0]].append(float(y))
        return curves

    return draw


@pytest.mark.slow
def test_the_rates_are_the_reference_ones_and_svl_is_a_little_slower(draw):
    curves = draw("rates")
    assert curves["0% loss"] == pytest.approx([0.81818, 0.85148, 0.97246], abs=1e-3)
    assert curves["30% loss"][1:] == pytest.approx([0.95993, 0.99216], abs=1e-3)
    assert 0 < curves["SVL, no loss"][1] - curves["0% loss"][1] < 0.01


@pytest.mark.slow
def test_parameters_tuned_for_no_loss_lose_their_certificate(draw):
    assert draw("mismatch")["30% loss"] == [1, 1, 1]


@pytest.mark.slow
def test_knowing_the_cycle_beats_knowing_its_sigma(draw):
    pytest.importorskip("scipy")
    curves = draw("cycles")
    assert curves["edgewise"][0] == pytest.approx(curves["synchronous"][0], abs=5e-3)
    assert 9 / 11 <= curves["synchronous"][1] < curves["synchronous, any graph of this σ"][1]


@needs_chips
def test_on_the_chip_data_shsvl_is_exact_through_loss_and_svl_stalls(draw):
    curves = draw("classification", "--data", str(CHIPS))
    for exact in "SH-SVL, 30% loss", "SH-SVL, 0% loss", "SVL, 0% loss":
        assert curves[exact][-1] < 1e-8
    assert min(curves["SVL, 30% loss"]) > 1e-3


@pytest.mark.parametrize(("name", "said"), [("rate", "choose from"), ("classification", "--data")])
def test_a_figure_that_cannot_be_drawn_is_refused(name, said, tmp_path, capsys):
    assert main(["figures", name, "--output", str(tmp_path)]) == 2
    assert said in capsys.readouterr().err
