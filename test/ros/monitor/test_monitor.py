"""The monitor's verdict on robots that drive."""

import re

import pytest
from support.inputs import write
from support.ros import wait_for

PAIR = "robots: [{name: ada, start: [0, 0]}, {name: bo, start: [3, 0, 3.14]}]"


def test_the_monitor_judges_the_true_poses_though_it_keeps_no_run_folder(place):
    pytest.importorskip("rclpy")
    process = place.shsvl("swarm", write(place.folder, PAIR).name)
    wait_for(lambda: place.output().count("parked 2") > 1, "both to park and rest", 120)
    place.ends_cleanly(process)
    met = re.search(r"^met +yes, after .* s; all are within (.*) m of", place.output(), re.M)
    assert 0.15 < float(met[1]) < 0.35 / 2 + 1
    assert "as the robots report them" not in place.output()
