import contextlib
import os
import signal

import pytest
from hypothesis import settings
from support.browser import Browser
from support.gazebo import Truth, own_network
from support.lan import Lan
from support.processes import ROOT, Workplace
from support.ros import isolate
from support.workspace import build

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")
isolate()
os.environ.setdefault(
    "OPENBLAS_NUM_THREADS", "1"
)  # as in `shsvl`; a pool only slows small matrices
# A run in the background starts with Ctrl-C ignored, which our children must not inherit.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that start processes are slow. They go first, so that no core is left with them all."""
    for item in items:
        if {"place", "browser"} & {*getattr(item, "fixturenames", ())}:
            item.add_marker("slow")
    items.sort(key=lambda item: not item.get_closest_marker("slow"))


@pytest.fixture
def ros():
    """An initialised rclpy, shut down after the test."""
    rclpy = pytest.importorskip("rclpy")
    from support.listener import Listener

    rclpy.init(args=[])
    yield rclpy
    while Listener.made:
        Listener.made.pop().close()
    rclpy.shutdown()


@pytest.fixture
def place(tmp_path):
    """A folder to start processes in. Any that are left are killed, and their output is shown."""
    workplace = Workplace(tmp_path / "a place")
    yield workplace
    workplace.close()


@pytest.fixture(scope="session")
def browser():
    """One Chromium for all the tests of a process."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("no_proxy", "localhost,127.0.0.1")
        made = Browser()
    yield made
    made.driver.quit()


@pytest.fixture
def lan():
    network = Lan()
    yield network
    network.close()


@pytest.fixture
def gazebo(monkeypatch, tmp_path):
    """The installed Gazebo's release. What the test then starts stays on localhost, by itself."""
    from shsvl_ros.errors import InputError
    from shsvl_ros.gazebo.installation import find_installation

    try:
        release = find_installation().release
    except InputError as error:
        pytest.skip(f"needs Gazebo and ros_gz: {error}")
    for family in ("GZ", "IGN"):
        monkeypatch.setenv(f"{family}_IP", "127.0.0.1")
        monkeypatch.setenv(f"{family}_PARTITION", f"shsvl_test_{os.getpid()}")
        monkeypatch.delenv(f"{family}_RELAY", raising=False)
    monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
    monkeypatch.setenv("ROS_LOG_DIR", str(tmp_path / "log"))
    with own_network():
        yield release


@pytest.fixture
def follow(gazebo):
    """Starts following the true positions of the robots named."""
    with contextlib.ExitStack() as stack:
        yield lambda names: stack.enter_context(contextlib.closing(Truth(gazebo.command[0], names)))


@pytest.fixture
def gazebo_node(gazebo, ros):
    """A node on Gazebo's network."""
    made = ros.create_node("tester")
    yield made
    made.destroy_node()


@pytest.fixture(scope="session")
def ros2(tmp_path_factory):
    """The command `ros2`, with this package built and sourced."""
    return build(tmp_path_factory.mktemp("workspace"))
