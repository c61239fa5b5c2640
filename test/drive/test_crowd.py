from functools import partial

import pytest
from shsvl_ros.drive.beacon import Beacon, Sighting
from shsvl_ros.drive.crowd import Crowd
from shsvl_ros.drive.steering import Obstacle
from support.drive import beacon_of, rules_at

from shsvl_ros.core.terms import checksum

RULES = rules_at([0j, 5 + 0j, None], max_acceleration=1.0)[0]
beacon = partial(beacon_of, RULES)


@pytest.fixture
def crowd():
    return Crowd(RULES, session=1)


def test_a_robot_never_heard_stands_at_its_start(crowd):
    survey = crowd.survey(100.0)
    assert survey.obstacles == [Obstacle(5 + 0j, 0.0, still=True)]
    assert survey.never_heard == ["r1", "r2"]


def test_doubt_grows_as_fast_as_the_robot_could_have_driven(crowd):
    crowd.hear(0.0, beacon(1, 4 + 0j, speed=0.0, still=False))
    # With 0.15 s of latency: half a second to reach 0.5 m/s, in 0.125 m, and then that speed.
    assert crowd.survey(0.35).obstacles[0].doubt == pytest.approx(0.125)
    assert crowd.survey(0.75).obstacles[0].doubt == pytest.approx(0.125 + 0.2)


@pytest.mark.parametrize("ahead", [0.0, -1e6, 1.8e9])
def test_a_beacon_s_age_is_known_whatever_the_sender_s_clock_reads(crowd, ahead):
    echoes = ((1, ahead + 0.1),)  # ours took 0.1 s to reach it
    crowd.hear(7.0, beacon(1, 4 + 0j, ahead + 6.7, speed=0.5, still=False, echoes=echoes))
    survey = crowd.survey(7.0)
    assert survey.latency == pytest.approx(0.3 + 0.1, abs=1e-6)
    assert survey.obstacles[0].doubt == pytest.approx(0.5 * (0.4 + 0.15), abs=1e-6)
    crowd.hear(9.0, beacon(1, 4 + 0j, ahead + 7.0, speed=0.5, still=False, echoes=()))
    assert (crowd.survey(9.0).latency, crowd.survey(9.0).late) == (None, ["r1"])


def test_a_beacon_that_was_overtaken_is_no_news(crowd):
    crowd.hear(1.0, beacon(1, 3 + 0j, 0.9))
    crowd.hear(1.1, beacon(1, 4 + 0j, 0.8))
    assert crowd.survey(1.1).obstacles == [Obstacle(3 + 0j)]


def test_a_robot_that_falls_silent_stays_an_obstacle(crowd):
    crowd.hear(0.0, beacon(1, 4 + 0j, speed=0.5, still=False))
    # Eight beacons may have been lost, and its base drove on for half a second.
    assert crowd.survey(1e6).obstacles == [Obstacle(4 + 0j, pytest.approx(0.5 * 1.3), still=True)]
    assert "r1" in crowd.survey(1.0).silent


def test_hearsay_counts_only_for_a_robot_never_heard(crowd):
    crowd.hear(0.0, beacon(2, 9j, silent=Sighting(checksum("r1"), 3 + 0j)))
    assert Obstacle(3 + 0j) in crowd.survey(0.0).obstacles
    crowd.hear(0.0, beacon(1, 2 + 0j, silent=Sighting(checksum("r2"), 7j)))
    assert {obstacle.centre for obstacle in crowd.survey(0.0).obstacles} == {2 + 0j, 9j}


def test_hearsay_that_differs_a_little_does_not_move_the_dead(crowd):
    for now, position in enumerate((3 + 0j, 3.2 + 0j, 2.9 + 0j)):
        crowd.hear(now, beacon(2, 9j, now, silent=Sighting(checksum("r1"), position, 0.6)))
        assert Obstacle(3 + 0j, 0.6) in crowd.survey(now).obstacles


def test_a_restart_is_no_twin_and_leaves_no_ghost(crowd):
    crowd.hear(0.0, beacon(1, 4 + 0j))
    for now in range(1, 12):
        crowd.hear(now, beacon(1, 3 + 0j, now, session=77))
        assert list(crowd.complaints(now)) == []
    assert crowd.survey(11).obstacles == [Obstacle(3 + 0j)]


def test_a_robot_of_the_first_release_is_named_and_kept_clear_of(crowd):
    crowd.hear(0.0, Beacon(1, 4 + 0j))
    assert list(crowd.complaints(0.0)) == ["hears robot number 2 from another release of shsvl_ros"]
    assert crowd.survey(0.0).obstacles == [Obstacle(4 + 0j)]


def test_a_flood_of_strangers_takes_bounded_room_and_pushes_no_teammate_out(crowd):
    crowd.hear(0.0, beacon(1, 4 + 0j))
    for k in range(1000):
        crowd.hear(k / 1000, beacon(0, 9j, name=f"stranger_{k}", session=1000 + k, radius=0.4))
    obstacles = crowd.survey(1.0).obstacles
    assert Obstacle(4 + 0j) in obstacles
    assert len(obstacles) < 100
    assert obstacles[-1].doubt == pytest.approx(0.4 - 0.15, abs=1e-5)  # it is that much larger
