"""Driving among walls, judged by the true poses."""

import csv

import numpy as np
import pytest
from PIL import Image
from scipy.spatial import cKDTree
from support.inputs import CONFIG
from support.maps import at, write_map

from benchmarks import maps
from benchmarks.parking import park
from shsvl_ros import load, simulate
from shsvl_ros.sim.simulation import swarm_of

pytestmark = pytest.mark.slow

TWO_DOORS = """
################
#......##......#
#..............#
#..............#
#......##......#
#......##......#
#......##......#
#......##......#
#......##......#
#..............#
#..............#
################
"""
DOCK = {"type": "travel", "sites": {"dock": [6, 1.5]}}


def driven(tmp_path, robots, *drawing, **more):
    floor = {"file": str(write_map(tmp_path, *drawing))}
    source = {"robots": robots, "map": floor, "objective": DOCK, "network": {"loss": 0.3}}
    return swarm_of(load(source | more), "kinematic")


def assert_parked(swarm):
    assert park(swarm, 200) < 200
    assert min(swarm.floor.least_gap, swarm.floor.least_wall_gap) > 0


def test_the_shipped_office_parks_and_no_pose_touches_a_black_pixel(tmp_path):
    result = simulate(load(CONFIG / "office.yaml"), 45, tmp_path, sim="kinematic")
    assert (len(result.parked), result.error, result.least_gap > 0) == (6, 0, True)
    black = (np.argwhere(np.array(Image.open(CONFIG / "office_map.png"))[::-1] == 0) + 0.5) / 20
    with (tmp_path / "poses.csv").open() as lines:
        points = {(round(float(r["y"]), 2), round(float(r["x"]), 2)) for r in csv.DictReader(lines)}
    assert cKDTree(black).query(list(points))[0].min() > 0.15 + 0.025 * 2**0.5


@pytest.mark.parametrize("roster", ["fixed", "open"])
def test_six_robots_share_one_door(tmp_path, roster):
    robots = at(*((x, y) for x in (2.3, 3) for y in (0.8, 1.5, 2.2)))
    swarm = driven(tmp_path, robots, roster=roster)
    assert_parked(swarm)
    assert np.abs(swarm.floor.positions - (6 + 1.5j)).max() < 2
    assert all(robot.health().ok for robot in swarm.robots)


def test_a_dead_robot_in_one_door_sends_the_rest_through_the_other(tmp_path):
    swarm = driven(tmp_path, at((1, 1), (2, 2), (4, 1)), TWO_DOORS, drive={"roll_call": 1})
    swarm.dead.add(2)
    assert_parked(swarm)
    assert swarm.floor.positions[:2].real.min() > 4.5


def test_a_robot_that_is_shut_out_says_so(tmp_path):
    swarm = driven(tmp_path, at((1, 1), (6, 3), (4, 1.5)), drive={"roll_call": 1})
    swarm.dead.add(2)
    assert_parked(swarm)
    assert "cannot get to its own place" in str(swarm.robots[0].health().complaints)


def test_a_robot_keeps_to_its_own_speed(tmp_path):
    swarm = driven(tmp_path, at((1, 1.5), speed=0.2))
    swarm.run(15)
    assert 2 < swarm.floor.positions[0].real < 1 + 15 * 0.2


def test_nav2_is_given_places_in_free_space(tmp_path):
    objective = {"type": "travel", "sites": {"door": [4, 1.5]}}
    swarm = driven(
        tmp_path, at((1, 1), (2, 4), (7, 4)), objective=objective, drive={"steer": False}
    )
    swarm.run(8)
    for goal in (robot.body.goal for robot in swarm.robots):
        assert swarm.scenario.building.gap(goal) >= 0.05
        assert 0.5 < abs(goal - (4 + 1.5j)) < 1.5


def test_a_formation_that_reaches_into_a_wall_complains(tmp_path):
    robots = [{"start": [2, 3], "offset": [-1, 0]}, {"start": [2, 4], "offset": [2, 0]}]
    swarm = driven(tmp_path, robots, objective={"type": "formation"}, zone=[[2, 3], [3, 3], [2, 4]])
    assert_parked(swarm)
    assert [robot.health().ok for robot in swarm.robots] == [True, False]


def test_a_sample_of_the_benchmark_s_drives_in_the_office():
    result = maps.drive(7, CONFIG / "office_map.yaml")
    assert result.seconds < 200
    assert (min(result.gap, result.wall_gap) > 0, result.complaining) == (True, 0)


@pytest.mark.parametrize("noise", [0, 0.01])
def test_a_robot_that_starts_against_a_corner_gets_round_it(tmp_path, noise):
    swarm = driven(tmp_path, at((3.32, 2.03, -0.3)), simulator={"noise": noise})
    assert_parked(swarm)
    assert abs(swarm.floor.positions[0] - (6 + 1.5j)) < 0.1
