"""A run folder's tables as a film, whatever has happened to them."""

import contextlib
import shutil

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.inputs import ROOT

from shsvl_ros import InputError, load, simulate
from shsvl_ros.cli import main
from shsvl_ros.record.page.document import news_of
from shsvl_ros.record.replay import replay

RELEASED = ROOT / "test/released/run_1"


def test_a_run_that_was_killed_shows_all_that_was_written(tmp_path):
    result = simulate(load(robots=3), 4, tmp_path, sim="kinematic")
    (tmp_path / "summary.json").write_text('{"version": 1, "complete": false}')
    with (tmp_path / "trace.csv").open("a") as trace:
        trace.write("4.05,robot_1,8")
    film = replay(tmp_path)
    last = film.moments[-1]
    assert "did not end in order" in film.notes[0]
    assert last.poses == result.poses
    assert {n: x.tolist() for n, x in last.estimates.items()} == {
        n: x.tolist() for n, x in result.estimates.items()
    }


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("trace.csv", None, "not a run folder"),
        ("trace.csv", "a,b\n", "must begin with time,robot"),
        ("trace.csv", "time,robot,round,x0\n1,a,2\n", "line 2 of trace.csv"),
        ("summary.json", "[", "is damaged"),
        ("summary.json", '{"version": 2}', "upgrade"),
    ],
)
def test_a_bad_folder_gets_one_line(name, content, cause, tmp_path, capsys):
    path = shutil.copytree(RELEASED, tmp_path / "run") / name
    path.unlink() if content is None else path.write_text(content)
    assert main(["view", str(path.parent)]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line


@given(
    st.sampled_from(["trace.csv", "summary.json"]),
    st.floats(0, 1),
    st.integers(0, 30),
    st.sampled_from([b"", b"null", b"nan", b"\xff", b",", b"\n", b'"', b"[]", b"1e999", b"0"]),
)
def test_damage_gives_a_film_or_a_refusal(tmp_path_factory, name, where, length, filler):
    folder = shutil.copytree(RELEASED, tmp_path_factory.mktemp("run") / "run")
    content = (folder / name).read_bytes()
    at = int(where * len(content))
    (folder / name).write_bytes(content[:at] + filler + content[at + length :])
    with contextlib.suppress(InputError):
        assert news_of(replay(folder), -1, chart=False).startswith(b'{"names"')
