"""Keeping in range of a neighbour."""

from shsvl_ros.drive.beacon import Beacon
from shsvl_ros.drive.contact import Contact
from shsvl_ros.drive.tether import Tether

from shsvl_ros import load
from shsvl_ros.robot.share import rules_of


def test_a_robot_that_is_stuck_may_back_off_a_little_and_no_more():
    rules = rules_of(load(robots=3))[0]
    tether, neighbour = Tether(rules), Contact(rules, "robot_2", 0.0, Beacon(1, 5 + 0j))
    allowed = []
    for position in (0j, 0.5 + 0j, 0.3 + 0j):  # the first shows that the radio reaches 5 m
        tether.watch(0.0, position, [neighbour], strained=True)
        allowed.append((tether.allow(-1 + 0j), tether.allow(-1 + 0j, stuck=True)))
    assert allowed == [(None, None), (None, -1), (None, None)]
