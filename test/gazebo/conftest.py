import contextlib
import os

import pytest
from support.gazebo import Truth, own_network
from support.processes import ROOT

from shsvl_ros.errors import InputError
from shsvl_ros.gazebo.installation import find_installation


@pytest.fixture(autouse=True)
def importable(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)


@pytest.fixture
def gazebo(monkeypatch, tmp_path):
    """The installed Gazebo's release. What the test then starts stays on localhost, by itself."""
    try:
        release = find_installation().release
    except InputError as error:
        pytest.skip(f"needs Gazebo and ros_gz: {error}")
    for family in ("GZ", "IGN"):
        monkeypatch.setenv(f"{family}_IP", "127.0.0.1")
        monkeypatch.setenv(f"{family}_PARTITION", f"shsvl_test_{os.getpid()}")
        monkeypatch.delenv(f"{family}_RELAY", raising=False)
    monkeypatch.setenv("ROS_LOG_DIR", str(tmp_path / "log"))
    with own_network():
        yield release


@pytest.fixture
def follow(gazebo):
    """Starts following the true positions of the robots named."""
    with contextlib.ExitStack() as stack:
        yield lambda names: stack.enter_context(contextlib.closing(Truth(gazebo.command[0], names)))


@pytest.fixture
def node(gazebo, ros):
    """A node on Gazebo's network."""
    made = ros.create_node("tester")
    yield made
    made.destroy_node()
