"""Driving among walls, judged by the true poses."""

import csv
import re

import numpy as np
import pytest
from PIL import Image
from scipy.spatial import cKDTree
from support.inputs import CONFIG
from support.maps import at, write_map
from support.trials import real_maps

from shsvl_ros import load, simulate
from shsvl_ros.drive.parameters import wall_standoff
from shsvl_ros.sim.simulation import swarm_of
from shsvl_ros.sim.trial import Trial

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
    outcome = Trial(swarm).until_met(200)
    assert outcome.clean, outcome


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
    outcome = Trial(swarm).run(40)
    assert not (outcome.met or outcome.touched or outcome.wrong)
    (said,) = (text for text in outcome.complaints["robot_1"] if "cannot get to its own" in text)
    stated = float(re.search(r"stops ([.\d]+) m from the meeting point", said)[1])
    assert stated == pytest.approx(abs(swarm.floor.positions[0] - (6 + 1.5j)), abs=0.15)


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
        assert abs(goal - (4 + 1.5j)) < 0.6


def test_a_formation_that_reaches_into_a_wall_complains(tmp_path):
    robots = [{"start": [2, 3], "offset": [-1, 0]}, {"start": [2, 4], "offset": [2, 0]}]
    swarm = driven(tmp_path, robots, objective={"type": "formation"}, zone=[[2, 3], [3, 3], [2, 4]])
    outcome = Trial(swarm).run(30)
    assert not (outcome.met or outcome.touched or outcome.wrong)
    assert [robot.health().ok for robot in swarm.robots] == [True, False]


def test_a_sample_of_the_benchmark_s_drives_in_the_office():
    result = real_maps.drive(7, real_maps.OFFICE_MAP)
    assert result.seconds < 200
    assert (min(result.gap, result.wall_gap) > 0, result.complaining) == (True, 0)


@pytest.mark.parametrize("noise", [0, 0.01])
def test_a_robot_that_starts_against_a_corner_gets_round_it(tmp_path, noise):
    swarm = driven(tmp_path, at((3.32, 2.03, -0.3)), simulator={"noise": noise})
    assert_parked(swarm)
    assert abs(swarm.floor.positions[0] - (6 + 1.5j)) < 0.1


def corridor(width, rooms=True):
    """Return a corridor along y = 1.5 from x = 3 to 9, with a room at one end or both."""
    free = np.zeros((60, 240), dtype=np.uint8)
    free[30 - round(width * 10) : 30 + round(width * 10), 60:180] = 254
    free[2:-2, 2:60] = 254
    free[2:-2, 180:-2] = 254 * rooms
    return Image.fromarray(free), "floor", 1


def to_slots(*moves):
    return [{"start": [a, 1.5], "anchor": [b, 1.5], "offset": [b, 0]} for a, b in moves]


FORMATION = {"objective": {"type": "formation"}}


@pytest.mark.parametrize("width", [0.6, 1.0])
def test_robots_park_beside_a_meeting_point_in_a_corridor(tmp_path, width):
    swarm = driven(tmp_path, at((1, 1), (2, 2), (3.5, 1.5), (4.5, 1.5)), *corridor(width))
    assert_parked(swarm)
    assert np.abs(swarm.floor.positions - (6 + 1.5j)).max() < 2 * 0.45 + 0.1


@pytest.mark.parametrize(("width", "seconds"), [(0.6, 60), (1.0, 35)])
def test_two_robots_that_meet_head_on_get_past_each_other(tmp_path, width, seconds):
    swarm = driven(tmp_path, to_slots((2, 10), (10, 2)), *corridor(width), **FORMATION)
    outcome = Trial(swarm).until_met(seconds)
    assert outcome.clean, outcome


@pytest.mark.parametrize("moves", [((8.5, 7), (5, 8.5)), ((5, 8.5), (8.5, 7)), ((7, 7), (2, 8.5))])
def test_two_robots_change_their_order_in_a_dead_end(tmp_path, moves):
    assert_parked(driven(tmp_path, to_slots(*moves), *corridor(0.6, rooms=False), **FORMATION))


def test_two_robots_whose_slots_are_both_in_a_corridor_change_their_order(tmp_path):
    assert_parked(driven(tmp_path, to_slots((5, 6.5), (7, 5.5)), *corridor(0.6), **FORMATION))


def test_a_robot_whose_anchor_is_moved_off_the_map_complains(tmp_path):
    events = [{"at": 1, "do": "set", "robot": "robot_1", "anchor": [80, 7]}]
    swarm = driven(tmp_path, at((1, 1), (2, 2)), events=events)
    swarm.run(2)
    said = [str(robot.health().complaints) for robot in swarm.robots]
    assert ["its anchor, at (80, 7), is off the map" in text for text in said] == [True, False]


def on_a_rim(tmp_path, seed):
    """Return one robot among posts on a coarse map, on a free cell's rim that is too near one."""
    dice = np.random.default_rng(seed)
    shades = np.where(dice.random((40, 40)) < 0.015, 0, 254).astype(np.uint8)
    floor = {"file": str(write_map(tmp_path, Image.fromarray(shades), resolution=0.1))}
    source = {"map": floor, "drive": {"radius": 0.2}}
    building = load(source | {"roster": "open"}).building
    cells, posts = building.room.centres(), building.corners.centres()
    points = dice.choice(cells, 2000) + dice.uniform(-0.049, 0.049, (2000, 2)) @ [1, 1j]
    start = next(p for p in points if np.abs(posts - p).min() < wall_standoff(building))
    anchor = dice.choice(cells[np.abs(np.abs(cells - start) - 1) < 0.3])
    robot = {"start": [start.real, start.imag, 0], "anchor": [anchor.real, anchor.imag]}
    return swarm_of(load(source | {"robots": [robot]}), "kinematic")


@pytest.mark.parametrize("seed", [19, 26, 75, 110, 161])  # Their direct ways graze a post.
def test_a_robot_on_the_rim_of_a_free_cell_gets_away_from_the_wall(tmp_path, seed):
    outcome = Trial(on_a_rim(tmp_path, seed)).until_met(30)
    assert outcome.clean, outcome
    assert outcome.time_to_park
