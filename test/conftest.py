import signal

import pytest
from hypothesis import settings
from support.processes import Workplace
from support.ros import isolate

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")
isolate()
# A run in the background starts with Ctrl-C ignored, which our children must not inherit.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def ros():
    """An initialised rclpy, shut down after the test."""
    rclpy = pytest.importorskip("rclpy")
    rclpy.init(args=[])
    yield rclpy
    rclpy.shutdown()


@pytest.fixture
def place(tmp_path):
    """A folder to start processes in. Any that are left are killed, and their output is shown."""
    workplace = Workplace(tmp_path / "a place")
    yield workplace
    workplace.close()
