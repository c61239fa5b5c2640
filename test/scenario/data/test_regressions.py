import numpy as np
import pytest
from support.inputs import CONFIG, ROOT, refusal, write

from shsvl_ros.core.objectives import central_optimum
from shsvl_ros.scenario import load

CHIPS = ROOT.parent / "shared" / "data" / "chip_data.csv"


def optimum(scenario):
    return central_optimum([robot.objective for robot in scenario.robots])


def classifier(folder, yes, no, **keys):
    data = write(folder, f"2,{yes}\n-1,{no}\n3,{yes}\n0.5,{no}\n", "data.csv")
    return {"robots": 2, "objective": {"type": "logistic", "data": data, **keys}}


@pytest.mark.skipif(not CHIPS.exists(), reason="the paper's chip data is not shipped")
@pytest.mark.parametrize(("deal", "kappa"), [("turns", "26.88"), ("blocks", "55.3")])
def test_the_chip_data_gives_the_reference_figures(deal, kappa):
    objective = {"type": "logistic", "data": CHIPS, "degree": 6, "deal": deal}
    scenario = load({"robots": 7, "objective": objective})
    x = optimum(scenario)
    assert f"{scenario.own_kappa:.{len(kappa) - 3}f}" == kappa
    assert (len(x), round(np.linalg.norm(x), 6)) == (28, 2.648055)
    assert round(sum(robot.objective.value(x) for robot in scenario.robots), 6) == 68.356151


@pytest.mark.parametrize(
    ("yes", "no", "keys"),
    [
        ("+1", "-1", {}),
        ("1.0", "0.0", {}),
        ("Pass", "FAIL", {}),
        ("TRUE", "FALSE", {}),
        ("cat", "dog", {"positive": "Cat"}),
        ("2", "1", {"positive": 2}),
    ],
)
def test_labels_in_any_spelling_give_one_classifier(tmp_path, yes, no, keys):
    expected = optimum(load(classifier(tmp_path, 1, 0)))
    assert expected[1] > 0
    assert np.array_equal(optimum(load(classifier(tmp_path, yes, no, **keys))), expected)


@pytest.mark.parametrize(
    ("yes", "no", "keys", "cause"),
    [
        ("cat", "dog", {}, "objective.positive: is needed"),
        ("1,ok", "0,ok", {}, "every row ends in 'ok'"),
        ("0", "-1", {}, "objective.positive: is needed"),
        ("cat", "dog", {"positive": "cow"}, "which are 'cat', 'dog'"),
        ("1", "0\n7,2", {}, "data.csv:3: '2' is a third label"),
        ("1", "0", {"degree": 1000}, "limit of 1,000 dimensions"),
        ("1", "0", {"degree": 900}, "scale it"),
        ("1", "0", {"regularization": 0}, "more than 0"),
        ("1", "0", {"type": "least_squares", "degree": 4}, "do not determine 5 coefficients"),
    ],
)
def test_data_that_cannot_be_fitted_is_refused(tmp_path, yes, no, keys, cause):
    assert cause in refusal(classifier(tmp_path, yes, no, **keys))


def test_a_fit_has_no_anchor_to_move():
    objective = {"type": "logistic", "data": CONFIG / "logistic.csv"}
    events = [{"at": 1, "do": "set", "robot": "robot_1", "anchor": [1, 2, 3]}]
    assert "no anchor" in refusal({"robots": 2, "objective": objective, "events": events})


class TestAFileForEachRobot:
    def swarm(self, folder, first, second, objective):
        write(folder, first, "my data/a.csv")
        write(folder, second, "my data/b.csv")
        robots = "[{data: my data/a.csv}, {data: my data\\b.csv}]"
        return write(folder, f"robots: {robots}\nobjective: {objective}")

    def test_paths_are_relative_to_the_scenario(self, tmp_path):
        path = self.swarm(tmp_path, "0,1.5\n1,3\n", "x;y\n2;4\n4;9,5\n", "{type: Least-Squares}")
        line = np.polyfit([0, 1, 2, 4], [1.5, 3, 4, 9.5], 1)
        assert optimum(load(path)) == pytest.approx(line[::-1], abs=1e-12)

    def test_a_robot_may_see_one_class_only(self, tmp_path):
        objective = "{type: logistic, positive: cat}"
        path = self.swarm(tmp_path, "2,cat\n3,cat\n", "-1,dog\n0.5,dog\n", objective)
        assert optimum(load(path)) == pytest.approx(optimum(load(classifier(tmp_path, 1, 0))))

    def test_the_files_must_agree(self, tmp_path):
        path = self.swarm(tmp_path, "2,1\n", "3,4,0\n", "{type: logistic}")
        assert "b.csv has 3 columns where" in refusal(path)
        path = self.swarm(tmp_path, "2,1\n", "3,0\n", "{type: logistic, data: my data/a.csv}")
        assert "as well as `objective.data`" in refusal(path)
