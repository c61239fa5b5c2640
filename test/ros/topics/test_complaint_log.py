"""Which of a robot's complaints reach its log."""

import pytest

pytest.importorskip("rclpy")

from support.processes import ROOT

from shsvl_ros import load
from shsvl_ros.core.diagnostics import Health
from shsvl_ros.ros.topics.diagnostics import Diagnostics
from shsvl_ros.sim.swarm import VirtualSwarm


@pytest.fixture
def log_of(ros, capfd):
    """Gives a function that publishes `times` reports, and returns the text that was logged."""
    node = ros.create_node("shsvl")
    diagnostics = Diagnostics(node, "a")

    def report(times, *complaints):
        for _ in range(times):
            diagnostics.publish(Health(complaints, {}))
        return "".join(capfd.readouterr())

    yield report
    node.destroy_node()


def test_a_complaint_is_logged_once_when_it_has_lasted_and_so_is_its_end(log_of):
    assert "deaf" not in log_of(4, "deaf")
    assert "all is well" not in log_of(1)
    assert log_of(20, "deaf").count("deaf") == 1
    assert log_of(3).count("all is well again") == 1


def test_the_search_of_a_map_is_logged_only_if_it_takes_far_longer_than_usual(log_of):
    swarm = VirtualSwarm(load(ROOT / "config/office.yaml"))
    swarm.run(5.0)
    (choosing,) = swarm.robots[0].health().complaints
    assert "choosing" not in log_of(20, choosing)
    assert "all is well" not in log_of(1)
    assert log_of(40, choosing).count("still choosing a place") == 1
