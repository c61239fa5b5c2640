"""What a run says of itself: at its start, as it goes, and at its end."""

import errno
import json
import math
import os
import pty
import re
import subprocess
from pathlib import Path

import pytest
from support.inputs import write
from support.processes import ROOT, SHSVL

from shsvl_ros.cli import main
from shsvl_ros.record.verdict import verdict

TRIO = """
robots:
  - {name: ada, start: [0, 0]}
  - {name: bo, start: [6, 0]}
  - {name: cy, start: [0, 3]}
"""
FAILING = """
import numpy as np
from shsvl_ros import Rendezvous

class Cost(Rendezvous):
    calls = 0

    def gradient(self, x):
        self.calls += 1
        slope = super().gradient(x)
        return {} if self.calls > {} else slope
"""


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Simulates a scenario, and returns its status, its output and its warnings."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("signal.signal", lambda *_: None)  # Ctrl-C stays pytest's

    def simulate(text, *words):
        return main(["simulate", write(tmp_path, text).name, *words]), *capsys.readouterr()

    return simulate


def summary():
    return json.loads(Path("run/summary.json").read_text())


def test_a_good_run_gives_its_answer_its_time_and_its_files(run, tmp_path):
    status, out, err = run(TRIO, "sim:=kinematic", "duration:=20", "output:=run")
    assert (status, err, summary()["converged"]) == (0, "", True)
    assert out.startswith("starting 3 robots of swarm.yaml")
    assert "answer      [2.000, 1.000]\n" in out
    assert f"converged   yes, after {summary()['time_to_1mm']:.1f} s" in out
    assert "parked      all 3\n" in out
    spread = max(math.dist(robot["pose"][:2], (2, 1)) for robot in summary()["robots"].values())
    assert (summary()["met"], summary()["true_poses"]) == (True, True)
    assert summary()["spread"] == pytest.approx(spread)
    assert 3 / 0.5 < (since := summary()["time_to_meet"]) < 20  # Bo has over 3 m to go.
    assert f"met         yes, after {since:.1f} s; all are within {spread:.2f} m of the" in out
    assert f"files       {tmp_path / 'run'}" in out
    assert not re.search("complain|earlier|touched|misreported|poses  ", out)


def test_a_run_that_is_cut_short_says_so_and_keeps_its_status(run):
    status, out, _ = run(TRIO, "sim:=kinematic", "duration:=0.3", "output:=run")
    assert (status, summary()["converged"]) == (0, False)
    assert "none yet; the optimum is [2.000, 1.000]" in out
    assert "converged   no" in out
    assert "not parked  ada, bo, cy" in out
    assert "met         no: bo is 4.1 m from the meeting point" in out  # √17
    assert (summary()["met"], summary()["time_to_meet"]) == (False, None)


@pytest.mark.parametrize(
    ("more", "sim"),
    [("", "none"), ("drive: {enabled: false}\nobjective: {reanchor: true}", "kinematic")],
)
def test_robots_that_do_not_drive_are_not_judged(run, more, sim):
    _, out, _ = run(TRIO + more, f"sim:={sim}", "duration:=1", "output:=run")
    assert [summary()[key] for key in ("met", "spread", "time_to_meet")] == [None] * 3
    assert "\nmet " not in out


def test_robots_that_went_came_back_or_complained_are_named(run):
    events = [(2, "leave", "bo"), (5, "join", "bo"), (10, "leave", "cy")]
    listed = [{"at": at, "do": do, "robot": robot} for at, do, robot in events]
    _, out, _ = run(f"{TRIO}events: {json.dumps(listed)}")
    assert "answer      [3.000, 0.000]\n" in out
    assert "not running cy\n" in out
    present, _, past = out.partition("\nearlier")
    pattern = r"complaint   ada, bo: not strongly connected to cy \(since (.*) s\)"
    assert 10 < float(re.search(pattern, present)[1]) < 15
    assert re.match(r" +from 2\.. to 5\.. s, bo did not run\n", past)
    assert re.search(r"at 10\.. s, cy stopped running\n", past)


def test_a_complaint_that_has_ended_is_told_in_the_past_with_its_times(run):
    events = "events: [{at: 6, do: partition, robot: cy}, {at: 20, do: heal}]"
    _, out, _ = run(TRIO + events, "output:=run")
    pattern = r'earlier     from (.*) to (.*) s, ada, bo said "not strongly connected to cy"'
    since, until = map(float, re.search(pattern, out).groups())
    assert 6 < since < 9 and 20 < until < 23
    assert "complaint " not in out
    ended = {"complaint": "not strongly connected to cy", "from": since, "until": until}
    assert pytest.approx(ended, abs=1.1) in summary()["robots"]["ada"]["episodes"]


def test_a_meeting_is_remembered_when_the_robots_have_gone(run):
    events = "events: [{at: 20, do: leave, robots: [ada, bo, cy]}]"
    _, out, _ = run(TRIO + events, "sim:=kinematic", "duration:=22")
    assert "met         no: no robot is running" in out
    found = re.search(r"earlier     from (.*) to (.*) s, the robots stood at the meeting", out)
    assert 3 / 0.5 < float(found[1]) < 19 < float(found[2]) < 21


def test_a_slow_choice_of_the_place_is_no_complaint(run):
    slow = "objective: {type: travel, minimize: latest}\nalgorithm: {rate: 3}"
    _, out, _ = run(TRIO + slow, "duration:=60", "output:=run")
    assert 20 < summary()["time_to_1mm"] < 59
    assert not re.search("complain|earlier", out)


def test_a_summary_of_an_older_release_keeps_its_complaints_in_the_past(run):
    run(TRIO, "duration:=5", "output:=run")
    old = summary()
    for robot in old["robots"].values():
        del robot["episodes"]
    old["robots"]["bo"] |= {"restarts": 1, "complaints": ["never heard cy"]}
    assert verdict(old)[-2:] == ["restarted   bo", "complained  bo: never heard cy"]


def test_each_side_of_a_split_has_its_answer(run):
    _, out, _ = run(TRIO + "events: [{at: 1, do: partition, robot: cy}]")
    assert "[3.000, 0.000], for ada, bo" in out
    assert "[0.000, 3.000], for cy" in out


@pytest.mark.parametrize(
    ("result", "cause"),
    [
        ("slope * np.nan", "not finite"),
        ("slope + np.inf", "not finite"),
        ("slope[:1]", "shape (1,)"),
        ("slope[:, None]", "shape (2, 1)"),
        ("np.zeros(3)", "shape (3,)"),
        ("None", "shape ()"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_a_gradient_that_fails_in_mid_run_is_named_once(run, tmp_path, result, cause):
    write(tmp_path, FAILING.format(result, 300), "failing.py")
    _, out, err = run(TRIO + "objective: {type: failing:Cost}", "duration:=15", "output:=run")
    (line,) = err.splitlines()
    assert cause in line
    assert cause in out
    assert not summary()["converged"]


def test_a_gradient_that_check_refuses_gets_a_warning(run, tmp_path):
    write(tmp_path, FAILING.format("slope + 1", 0), "failing.py")
    _, _, err = run(TRIO + "objective: {type: failing:Cost}", "duration:=1")
    (line,) = err.splitlines()
    assert "the answer may be wrong" in line
    assert "gradient does not match value" in line


@pytest.mark.parametrize("gain", ["alpha", "zeta", "eta"])
@pytest.mark.parametrize("value", [0, -0.1])
def test_a_gain_that_is_not_positive_is_refused(run, gain, value):
    gains = {"alpha": 0.5, "delta": 0.5, "zeta": 0.5, "eta": 0.1} | {gain: value}
    status, _, err = run(f"{TRIO}algorithm: {json.dumps({'parameters': gains})}")
    assert (status, len(err.splitlines())) == (2, 1)
    assert f"{gain}: must be more than 0" in err


@pytest.mark.parametrize("name", ["trace.csv", "poses.csv", "report.png", "report.html"])
def test_a_full_disk_names_the_file_and_leaves_the_run_incomplete(run, monkeypatch, name):
    real = Path.open

    def full(path, mode="r", *more, **keys):
        if name in path.name and mode in ("x", "wb"):
            return real(Path("/dev/full"), mode.replace("x", "w"), *more, **keys)
        return real(path, mode, *more, **keys)

    monkeypatch.setattr(Path, "open", full)
    status, _, err = run(TRIO, "sim:=kinematic", "duration:=1", "output:=run")
    (line,) = err.splitlines()
    assert (status, summary()["complete"]) == (1, False)
    assert f"run/{name}: {os.strerror(errno.ENOSPC)}" in line


@pytest.mark.slow
def test_on_a_terminal_the_status_stays_on_one_line():
    screen, terminal = pty.openpty()
    variables = os.environ | {"TERM": "xterm", "COLUMNS": "100"}
    command = (*SHSVL, "simulate", "duration:=120")
    with subprocess.Popen(command, stdout=terminal, cwd=ROOT, env=variables):
        os.close(terminal)
        text = b""
        while b"files" not in text:
            text += os.read(screen, 4096)
    os.close(screen)
    lines = text.decode().split("\r\n")
    seen = [line.rpartition("\x1b[K")[2].split()[0] for line in lines if line]
    assert seen == ["starting", "t", "answer", "converged", "files"]
    assert lines[1].count("error") > 1
