import csv
import json
import math
from itertools import groupby

import numpy as np
import pytest
from support.ros import wait_for

from shsvl_ros.errors import InputError
from shsvl_ros.record.history import History, Moment
from shsvl_ros.scenario import load
from shsvl_ros.sim import simulate

LINE = [{"name": name, "start": [x, 0]} for name, x in zip("abcd", (0, 2, 10, 20), strict=True)]


def test_a_seed_decides_the_whole_run():
    first, again, other = (simulate(load(seed=seed), 3).errors for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


@pytest.mark.parametrize("seed", range(5))
def test_the_default_swarm_is_within_1_mm_in_5_seconds(seed):
    assert simulate(load(seed=seed), 5).error < 1e-3


def test_the_run_folder(tmp_path):
    events = [{"at": 5, "do": "leave", "robot": "d"}]
    simulate(load({"robots": LINE, "events": events, "network": {"loss": 0.3}}), 20, tmp_path)
    with (tmp_path / "trace.csv").open() as trace:
        header, *rows = csv.reader(trace)
    assert header == ["time", "robot", "round", "x0", "x1"]
    assert [float(row[0]) for row in rows] == sorted(float(row[0]) for row in rows)
    for name, own in groupby(sorted(rows, key=lambda row: row[1]), lambda row: row[1]):
        numbers = [int(row[2]) for row in own]
        assert numbers == list(range(len(numbers)))
        assert len(numbers) == pytest.approx(100 if name == "d" else 400, abs=2)

    summary = json.loads((tmp_path / "summary.json").read_text())
    assert (summary["version"], summary["complete"]) == (1, True)
    assert summary["optimum"] == pytest.approx([4, 0])
    assert summary["robots"]["a"]["estimate"] == pytest.approx([4, 0], abs=1e-6)
    assert not summary["robots"]["d"]["alive"]
    assert 5 < summary["time_to_1mm"] < 15
    assert (tmp_path / "report.png").read_bytes().startswith(b"\x89PNG")


def test_each_side_of_a_partition_is_held_to_its_own_optimum():
    events = [{"at": 1, "do": "partition", "robots": ["a", "b"]}]
    result = simulate(load({"robots": LINE, "events": events}))
    assert [result.optima[name][0] for name in "abcd"] == pytest.approx([1, 1, 15, 15])
    assert result.error < 1e-6


def test_a_run_that_ends_with_nobody_alive_still_has_its_folder(tmp_path):
    scenario = load({"robots": 1, "events": [{"at": 1, "do": "leave", "robot": "robot_1"}]})
    assert math.isnan(simulate(scenario, 2, tmp_path).error)
    assert json.loads((tmp_path / "summary.json").read_text())["error"] is None


def test_ctrl_c_ends_an_endless_simulation_with_whole_files(place):
    process = place.shsvl("simulate", "duration:=0", "output:=run")
    wait_for((place.folder / "run/summary.json").exists)
    place.ends_cleanly(process)
    assert json.loads((place.folder / "run/summary.json").read_text())["complete"]


def test_a_robot_without_a_start_cannot_be_simulated():
    with pytest.raises(InputError, match="give it a `start`"):
        simulate(load({"robots": [{"name": "a"}], "drive": {"pose_frame": "world"}}))


def test_a_long_history_stays_small_and_spans_the_run():
    history = History()
    for k in range(50_001):
        history.add(Moment(k, {}, {}, {}, {}))
    times = [moment.time for moment in history.moments()]
    assert (times[0], times[-1]) == (0, 50_000)
    assert 1000 <= len(times) <= 2001
