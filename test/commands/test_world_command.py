import pytest

from shsvl_ros.cli import main


@pytest.fixture(autouse=True)
def no_gazebo(monkeypatch, tmp_path):
    monkeypatch.delenv("AMENT_PREFIX_PATH", raising=False)
    monkeypatch.chdir(tmp_path)


def world(*words):
    return main(["world", "--gazebo", "harmonic", *words])


def test_it_writes_both_files_and_says_where(tmp_path, capsys):
    assert world("--output", "new/place", "robots:=2", "namespace:=lab") == 0
    assert capsys.readouterr().out.split() == ["new/place/world.sdf", "new/place/bridge.yaml"]
    assert "gz-sim-diff-drive-system" in (tmp_path / "new/place/world.sdf").read_text()
    for name in ("world.sdf", "bridge.yaml"):
        text = (tmp_path / "new/place" / name).read_text()
        assert "/lab/robot_2/cmd_vel" in text
        assert "robot_3" not in text


def test_it_replaces_nothing_unless_forced(tmp_path, capsys):
    (tmp_path / "bridge.yaml").write_text("mine")
    assert world() == 2
    assert "--force" in capsys.readouterr().err
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [("bridge.yaml", "mine")]
    assert world("--force") == 0
    assert "/clock" in (tmp_path / "bridge.yaml").read_text()
    assert world() == 0  # the same files again harm nothing


def test_without_gazebo_it_names_both_ways_on(tmp_path, capsys):
    assert main(["world"]) == 2
    said = capsys.readouterr().err
    assert "apt install" in said
    assert "--gazebo" in said
    assert not list(tmp_path.iterdir())


def test_a_folder_that_cannot_be_made_is_bad_input(tmp_path, capsys):
    (tmp_path / "file").touch()
    assert world("--output", "file/folder") == 2
    assert "cannot write file/folder" in capsys.readouterr().err
