import pytest
from support.drive import rules_at

from shsvl_ros.drive.beacon import Beacon
from shsvl_ros.drive.crowd import Crowd, Obstacle


@pytest.fixture
def crowd():
    return Crowd(rules_at([0j, 5 + 0j, None], max_acceleration=1.0)[0])


def test_a_robot_never_heard_stands_at_its_start(crowd):
    assert crowd.obstacles(100.0) == [Obstacle(5 + 0j, 0.0, still=True)]
    assert crowd.never_heard() == [1, 2]


def test_doubt_grows_as_fast_as_the_robot_could_have_driven(crowd):
    crowd.hear(0.0, [Beacon(1, 4 + 0j, speed=0.0, still=False)])
    # With 0.15 s of latency: half a second to reach 0.5 m/s, in 0.125 m, and then that speed.
    assert crowd.obstacles(0.35)[0].doubt == pytest.approx(0.125)
    assert crowd.obstacles(0.75)[0].doubt == pytest.approx(0.125 + 0.2)


def test_a_robot_that_falls_silent_stays_an_obstacle(crowd):
    crowd.hear(0.0, [Beacon(1, 4 + 0j, speed=0.5, still=False)])
    # Eight beacons may have been lost, and its base drove on for half a second.
    assert crowd.obstacles(1e6) == [Obstacle(4 + 0j, pytest.approx(0.5 * 1.3), still=True)]
    assert 1 in crowd.silent(1.0)


def test_hearsay_counts_only_for_a_robot_never_heard(crowd):
    crowd.hear(0.0, [Beacon(2, 9j), Beacon(1, 3 + 0j)])
    crowd.hear(0.0, [Beacon(1, 2 + 0j), Beacon(2, 7j)])
    assert {obstacle.centre for obstacle in crowd.obstacles(0.0)} == {2 + 0j, 9j}
