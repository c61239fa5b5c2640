"""Regressions on data as it comes: named columns, gaps, any scale, and files kept apart."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from shsvl_ros import InputError, LeastSquares, Network, Peer, assemble, lattice, load, simulate
from shsvl_ros.cli import main
from shsvl_ros.scenario.data.columns import Selection
from shsvl_ros.scenario.data.csv_file import read_table

DIABETES = Path(__file__).parents[4] / "shared/data/diabetes.csv"
HOUSES = """Houses sold, 2024
Id,Price,Street,Floor area,Rooms,Note
1,250.5,"Elm Street, 4",80,3,
2,NA,Oak Road,95,4,sold twice
3,410,Ash Lane,120,5,
4,199,Elm Street,,2,
5,305,Mill Way,101.5,4,
"""
NAMED = Selection("price", ("Rooms", "floor  area"), skip=True)


def table_of(folder, text, selection, **options):
    (path := folder / "data.csv").write_text(text)
    return read_table(path, selection=selection, **{"labelled": False} | options)


def fit(path, robots=7, **keys):
    objective = {"type": "least_squares", "data": str(path)} | keys
    return load({"robots": robots, "objective": objective, "network": {"loss": 0.3}})


def awkward(rows=210):
    """A year, a pressure in pascals, a concentration, and a target."""
    dice = np.random.default_rng(0)
    features = dice.normal([2000, 1e5, 3e-4], [8, 900, 1e-4], (rows, 3))
    return np.column_stack([features, features @ [0.5, 1e-3, 4e4] + dice.normal(size=rows)])


def solved(numbers, ridge=0.0):
    rows = np.column_stack([np.ones(len(numbers)), numbers[:, :-1]])
    rows = np.vstack([rows, np.sqrt(2 * ridge) * np.eye(rows.shape[1])])
    sizes = np.linalg.norm(rows, axis=0)
    targets = np.append(numbers[:, -1], np.zeros(len(sizes)))
    return np.linalg.lstsq(rows / sizes, targets, rcond=None)[0] / sizes


def saved(path, numbers, header="year,pressure,share,yield"):
    np.savetxt(path, numbers, "%.17g", ",", header=header, comments="")
    return path


def assert_near(estimates, expected):
    for x in estimates:
        assert np.linalg.norm(x - expected) < 1e-6 * np.linalg.norm(expected)


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_named_columns_are_taken_from_among_text(tmp_path, separator):
    table = table_of(tmp_path, HOUSES.replace(",", separator), NAMED)
    assert table.numbers.tolist() == [[3, 80, 250.5], [5, 120, 410], [4, 101.5, 305]]
    assert (table.names, table.skipped) == (("Rooms", "Floor area", "Price"), 2)
    assert not table.warnings


def test_with_no_header_columns_go_by_number(tmp_path):
    text = "842302,M,17.99,10.38\n842517,B,20.57,?\n843009,B,19.69,21.25\n"
    table = table_of(tmp_path, text, Selection("2", ("3", "4"), True), labelled=True)
    assert table.features.tolist() == [[17.99, 10.38], [19.69, 21.25]]
    assert table.labels == ["m", "b"]


def test_the_features_are_by_default_all_but_the_target(tmp_path):
    table = table_of(tmp_path, ",y,a,b\n0,7,1,2\n1,8,3,4\n", Selection("y"))
    assert table.numbers.tolist() == [[1, 2, 7], [3, 4, 8]]


def test_a_short_row_is_never_read_out_of_line(tmp_path):
    text = "a b c d\n1 2 3 4\n5 7 8\n9 10 11 12\n"
    assert table_of(tmp_path, text, Selection("b", ("a",), True)).lines.tolist() == [2, 4]
    with pytest.raises(InputError, match=":3: has 3 cells"):
        table_of(tmp_path, text, Selection("b", ("a",)))


@pytest.mark.parametrize(
    ("selection", "message"),
    [
        (NAMED._replace(skip=False), ":4: 'NA' is not a finite number.*missing: skip"),
        (NAMED._replace(target="prize"), "no column 'prize'; did you mean `Price`"),
        (NAMED._replace(target="9"), "no column '9'"),
        (NAMED._replace(target="rooms"), "'Rooms' is taken twice"),
        (NAMED._replace(features=("Street",)), ":3: 'Elm Street, 4' is not a finite number"),
        (NAMED._replace(features=("Note",)), "a missing value in every row"),
    ],
)
def test_refusals(tmp_path, selection, message):
    with pytest.raises(InputError, match=message):
        table_of(tmp_path, HOUSES, selection)


@pytest.mark.parametrize(
    ("header", "first", "doubt"),
    [
        ("PassengerId,a,b", 5.5, "'PassengerId' looks like an identifier"),
        ("n,a,b", None, "'n' looks like an identifier"),
        ("class,a,b", 5.5, "'class' looks like the target, but the last column, 'b', is taken"),
        ("acid,a,b", 5.5, None),
        ("y,x,z", 5.5, None),
    ],
)
def test_columns_taken_by_position_are_doubted(tmp_path, header, first, doubt):
    numbers = awkward(20)[:, :3]
    numbers[:, 0] = first * numbers[:, 0] if first else range(20)
    path = saved(tmp_path / "data.csv", numbers, header)
    assert [doubt in warning for warning in fit(path, 2).warnings] == [True] * bool(doubt)
    assert not fit(path, 2, target=3, features=[1, 2]).warnings


def test_a_fault_far_down_a_file_has_its_line(tmp_path):
    with pytest.raises(InputError, match=":60002: has 1 cells"):
        table_of(tmp_path, "a,b\n" + "1.5,2\n" * 60_000 + "3\n", Selection())


@pytest.mark.parametrize("ridge", [0, 2.5])
def test_columns_of_any_size_give_the_optimum_in_their_own_units(tmp_path, ridge):
    scenario = fit(saved(tmp_path / "data.csv", awkward()), regularization=ridge)
    assert scenario.kappa <= 10
    assert_near(simulate(scenario, 10).estimates.values(), solved(awkward(), ridge))


def test_objectives_made_in_python_are_scaled_too():
    shares = np.array_split(awkward(), 7)
    costs = [LeastSquares(np.insert(s[:, :2], 0, 1, axis=1), s[:, -1]) for s in shares]
    result = simulate(assemble(lattice(7), costs, network=Network(loss=0.3)), 10)
    assert_near(result.estimates.values(), solved(awkward()[:, [0, 1, 3]]))


def test_robots_with_too_few_rows_each_find_it_together_and_claim_no_rate(tmp_path, capsys):
    path = saved(tmp_path / "data.csv", awkward(15))
    scenario = fit(path, 5)
    assert "no rate is proved" in scenario.warnings[0]
    assert_near(simulate(scenario, 150).estimates.values(), solved(awkward(15)))
    file = tmp_path / "swarm.yaml"
    file.write_text("robots: 5\nobjective: {type: least_squares, data: data.csv}")
    assert main(["check", str(file), "--json"]) == 0
    facts = json.loads(capsys.readouterr().out)
    assert (facts["kappa"], facts["rho"]) == (None, None)


def test_a_column_that_repeats_another_is_refused(tmp_path):
    numbers = awkward()
    numbers[:, 2] = 3 * numbers[:, 0] - 7
    with pytest.raises(InputError, match="the column of x3 follows from those before it"):
        fit(saved(tmp_path / "data.csv", numbers))


def test_a_classifier_ends_where_the_gradient_of_the_raw_data_vanishes(tmp_path):
    numbers = awkward()[:, 1:]
    noise = np.random.default_rng(1).normal(0, 6, len(numbers))
    numbers[:, -1] = numbers[:, -1] + noise > np.median(numbers[:, -1])
    scenario = fit(saved(tmp_path / "data.csv", numbers, "a,b,label"), type="logistic")
    rows = np.column_stack([np.ones(len(numbers)), numbers[:, :-1]])
    for x in simulate(scenario, 60).estimates.values():
        slope = rows.T @ (1 / (1 + np.exp(-rows @ x)) - numbers[:, -1]) + 2 * x
        assert (np.abs(slope) < 1e-6 * np.abs(rows).sum(axis=0)).all()


@pytest.mark.skipif(not DIABETES.exists(), reason="the diabetes data is not shipped")
def test_diabetes_as_it_is_within_200_rounds():
    numbers = np.loadtxt(DIABETES, delimiter=",", skiprows=1)
    assert_near(simulate(fit(DIABETES), 200 / 20).estimates.values(), solved(numbers))


def test_check_shows_what_was_read(tmp_path, capsys):
    (tmp_path / "data.csv").write_text(HOUSES)
    (file := tmp_path / "swarm.yaml").write_text(
        "robots: 1\nobjective: {type: least_squares, data: data.csv, target: price, "
        "features: [rooms], missing: skip}"
    )
    assert main(["check", str(file)]) == 0
    shown = "target      Price\nfeatures    Rooms\nrows        4, and 1 skipped for a missing value"
    assert shown in capsys.readouterr().out


@pytest.fixture
def computers(tmp_path):
    """Three folders, each with one robot's data and everyone's summary."""
    names = ["a", "b", "c"]
    robots = [{"name": name, "data": f"{name}.csv"} for name in names]
    for name, share in zip(names, np.array_split(awkward(), 3), strict=True):
        (folder := tmp_path / name).mkdir()
        saved(folder / f"{name}.csv", share)
        source = {"robots": robots, "objective": {"type": "least_squares"}}
        (folder / "swarm.yaml").write_text(json.dumps(source))
        assert main(["summarize", str(folder / "swarm.yaml")]) == 0
    for name in names:
        for other in set(names) - {name}:
            shutil.copy(tmp_path / name / f"{name}.csv.summary.json", tmp_path / other)
    return {name: tmp_path / name / "swarm.yaml" for name in names}


def talk(computers):
    peers = [Peer(load(file), name) for name, file in computers.items()]
    for step in range(300):
        for speaker in peers:
            data = speaker.tick(step / 20)
            for hearer in peers:
                hearer.receive(step / 20, speaker.name, data or b"")
    return peers


def test_robots_need_only_summaries_of_each_others_data(computers):
    peers = talk(computers)
    assert_near([peer.estimate for peer in peers], solved(awkward()))
    assert all(peer.health.ok for peer in peers)


def test_a_stale_summary_is_noticed(computers):
    saved(computers["a"].with_name("a.csv"), awkward()[:71])
    assert all("other parameters" in str(peer.health.complaints) for peer in talk(computers))


def test_a_robot_does_not_run_on_its_summary(computers, capsys):
    assert main(["check", str(computers["a"])]) == 0
    assert "some robots' data is not on this computer" in capsys.readouterr().out
    for run in (lambda scenario: Peer(scenario, "b"), simulate):
        with pytest.raises(InputError, match="b cannot run on this computer"):
            run(load(computers["a"]))


@pytest.mark.parametrize("text", ["", "[]", '{"version": 1, "factor": [[1, 2]]}', '{"version": 2}'])
def test_a_broken_summary_is_named(computers, text):
    computers["a"].with_name("b.csv.summary.json").write_text(text)
    with pytest.raises(InputError, match=r"b\.csv\.summary\.json"):
        load(computers["a"])


@pytest.mark.parametrize(("last", "warnings"), [("Total,7.5,9", 1), ("d,7.5,8", 0)])
def test_a_row_of_totals_is_doubted(tmp_path, last, warnings):
    path = tmp_path / "homes.csv"
    path.write_text(f"town,area,price\na,1,2\nb,2.5,4\nc,4,3\n{last}\n")
    fit = {"type": "least_squares", "data": path, "target": "price", "features": "area"}
    assert (
        sum("a total" in text for text in load({"robots": 1, "objective": fit}).warnings)
        == warnings
    )
