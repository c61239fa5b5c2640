import cmath
import math
from random import Random

import numpy as np
import pytest
from PIL import Image
from support.drive import beacon_of, body_at, line, rules_at
from support.maps import at, write_map

from shsvl_ros import load
from shsvl_ros.drive.control.reservation import Reservation
from shsvl_ros.drive.planning.floor import floor_of
from shsvl_ros.drive.planning.planner import Mode, Planner
from shsvl_ros.robot.share import rules_of

RULES = rules_at([0j, 1j, 2j])[1]


def mate(robot, position, **details):
    beacon = beacon_of(RULES, robot, position, **details)
    return body_at(*beacon.points, beacon=beacon, mobile=True)


def planned(goal, regions, resting=False, planner=None):
    """Return the planner of r1, whose session is 11, after a plan from the origin."""
    planner = planner or Planner(RULES, floor_of(RULES), 11)
    planner.plan(0j, resting, goal or 0j, goal is None, regions, [], 0.0)
    return planner


def length(route):
    return np.abs(np.diff(route, prepend=0)).sum()


def test_a_free_way_is_straight():
    assert planned(2 + 1j, []).route == pytest.approx(line(0, 2 + 1j))


@pytest.mark.parametrize("other", [body_at(1), mate(0, 1 + 0j)], ids=["dead", "parked"])
def test_a_route_keeps_clear_of_a_standing_robot_and_is_nearly_the_shortest(other):
    planner = planned(2 + 0j, [other])
    assert np.abs(planner.route - 1).min() > 0.35
    tangents, arc = 2 * math.sqrt(1 - 0.35**2), 0.7 * math.asin(0.35)
    assert length(planner.route) < 1.12 * (tangents + arc)
    assert (planner.route[-1], planner.blocker) == (2, None)


def test_a_route_leaves_a_pocket_that_opens_away_from_the_goal():
    wall = [body_at(cmath.rect(1.2, math.tau * k / 20)) for k in range(-7, 8)]
    planner = planned(3 + 0j, wall)
    assert (planner.route[-1], planner.no_way) == (3, False)
    assert planner.route.real.min() < -1


def ring_of(make):
    return [make(cmath.rect(0.45, k * math.tau / 6)) for k in range(6)]


def test_a_robot_that_dead_ones_wall_in_has_no_way():
    assert planned(3 + 0j, ring_of(body_at)).no_way


def test_a_robot_that_teammates_wall_in_asks_one_to_give_way():
    planner = planned(3 + 0j, ring_of(lambda point: mate(0, point, has_slot=True)))
    assert (planner.no_way, planner.asking) == (False, True)
    assert planner.blocker.position.real > 0


def test_robots_whose_ways_conflict_veer_to_the_right():
    oncoming = mate(0, 6 + 0j, goal=0j, path=line(6, 5.5))
    assert planned(6 + 0j, [oncoming]).route[20].imag < -0.1


ASKS = {"blocked_by": 11, "asking": True, "still": False, "has_slot": True}


def test_a_parked_robot_leaves_the_route_of_one_that_asks_until_that_has_passed():
    planner = planned(None, [mate(2, -0.5 + 0j, route=line(-0.5, 2), **ASKS)], resting=True)
    assert (planner.mode, planner.priority) == (Mode.YIELDING, 1)
    assert 0.35 < abs(planner.route[-1].imag) < 0.6
    planned(None, [mate(2, 1 + 0j, route=line(1, 2), still=False)], planner=planner)
    assert (planner.mode, planner.priority) == (Mode.TO_GOAL, 0)


@pytest.mark.parametrize("radius", [0.15, 0.2, 0.4])
def test_a_robot_that_barely_touches_an_asker_s_route_leaves_it_from_anywhere_in_its_cell(radius):
    rules, dice = rules_at([0j, 1j, 2j], radius=radius)[1], Random(0)
    keep = rules.keep + radius
    for _ in range(200):
        start, along = complex(dice.random(), dice.random()), cmath.rect(1, dice.uniform(-4, 4))
        beside = start + 1j * along * (keep + 0.01)
        route = line(beside - along, beside + along)
        beacon = beacon_of(rules, 2, beside - along, route=route, radius=radius, **ASKS)
        asker = body_at(beacon.position, radius=radius, beacon=beacon, mobile=True)
        planner = Planner(rules, floor_of(rules), 11)
        planner.plan(start, True, start, True, [asker], [], 0.0)
        assert np.abs(planner.route[-1] - route).min() > keep + 0.05


@pytest.mark.parametrize(
    ("robot", "priority", "mode"),
    [(0, 0, Mode.YIELDING), (2, 0, Mode.TO_GOAL), (2, 1, Mode.YIELDING)],
)
def test_of_two_that_block_each_other_the_one_of_lower_priority_gives_way(robot, priority, mode):
    other = [mate(robot, 0.5 + 0j, route=line(0.5, -1), priority=priority, **ASKS)]
    assert planned(0.5 + 0j, other, planner=planned(0.5 + 0j, other)).mode is mode


@pytest.mark.parametrize("priority", [0, 5])
def test_a_robot_between_two_askers_pushes_out_the_one_that_has_room_behind_it(priority, tmp_path):
    """The corridor takes one robot. It ends at x = -6, and opens into a room at x = 1."""
    shades = np.zeros((40, 190), dtype=np.uint8)
    shades[15:25, 1:140] = shades[1:39, 140:189] = 254
    path = write_map(tmp_path, Image.fromarray(shades), origin=[-6, -1, 0])
    _, rules, _ = rules_of(load({"robots": at((-0.5, 0), (0, 0), (0.5, 0)), "map": str(path)}))
    askers = [
        mate(0, -0.5 + 0j, route=line(-0.5, 2), priority=priority, **ASKS),
        mate(2, 0.5 + 0j, route=line(0.5, -2), priority=2, **ASKS),
    ]
    planner = planned(None, askers, resting=True, planner=Planner(rules, floor_of(rules), 11))
    assert (planner.mode, planner.blocker.name) == (Mode.ESCAPING, "r2")
    assert planner.route[-1].real > 1


def test_a_robot_that_is_wedged_between_two_asks_the_one_that_it_would_set_off_towards():
    wedged = [mate(0, 0.34j, has_slot=True), mate(2, 0.02 - 0.34j, has_slot=True)]
    planner = planned(1 + 0j, [*wedged, body_at(-0.4)])
    assert planner.blocker.name in ("r0", "r2")


@pytest.mark.parametrize("shift", range(5))
def test_a_door_with_less_than_a_cell_to_spare_is_found_wherever_it_lies(shift, tmp_path):
    """The map has 1 cm pixels, and a search has 5 cm cells. The robot needs 40 cm of the 42."""
    shades = np.full((150, 300), 254, dtype=np.uint8)
    shades[:, 130:170] = 0
    shades[50 + shift : 92 + shift, 130:170] = 254
    path = write_map(tmp_path, Image.fromarray(shades), resolution=0.01, origin=[-0.5, -0.5, 0])
    (rules,) = rules_of(load({"robots": at((0, 0)), "map": str(path)}))
    planner = planned(2 + 0j, [], planner=Planner(rules, floor_of(rules), 11))
    assert (planner.no_way, planner.route[-1]) == (False, 2)


def test_a_robot_among_standing_teammates_can_reserve_its_route_or_names_a_blocker():
    for seed in range(400):
        dice = Random(seed)
        start = complex(dice.random(), dice.random())
        beside = (cmath.rect(dice.uniform(0.36, 0.45), dice.uniform(0, 6.3)) for _ in range(2))
        mates = [mate(2 * k, start + step) for k, step in enumerate(beside)]
        planner, reservation = Planner(RULES, floor_of(RULES), 11), Reservation(RULES)
        goal = start + cmath.rect(dice.uniform(0.1, 1.5), dice.uniform(0, 6.3))
        planner.plan(start, False, goal, False, mates, [], 0.0)
        reservation.position = start
        assert planner.blocker or reservation.extend(planner.route, mates), seed
