import cmath
import math
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from shsvl_ros.drive.aim import Aim
from shsvl_ros.drive.pilot import Pilot
from shsvl_ros.drive.places import honeycomb
from support.drive import ToldSwarm, beacon_of, rules_at

from benchmarks.parking import SLUGGISH, park, trial
from shsvl_ros.drive.localization.pose_guard import Belief
from shsvl_ros.drive.pose import Pose

RING = [cmath.rect(4.0, math.tau * i / 7) for i in range(7)]
FAR = np.array([9.0, 0.0])


def assert_parks(swarm, limit=150.0):
    assert park(swarm, limit) < math.inf, [pilot.state for pilot in swarm.pilots]
    assert swarm.floor.least_gap > 0


def misses(swarm):
    """Return how far each robot is from its own place."""
    places = [swarm.rendezvous(rules.index, swarm.now) + rules.place for rules in swarm.rules]
    return np.abs(swarm.floor.positions - places)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [*range(12), 20, 47, 86, 117, 167])
def test_a_sample_of_the_benchmark_s_layouts_park_without_contact(seed):
    result = trial(seed)
    assert result.seconds < math.inf
    assert result.gap > 0
    assert result.miss <= 0.03
    assert result.kind == "dead" or not result.moved


@pytest.mark.parametrize(
    "details",
    [
        {"loss": 0.7},
        {"beacon_rate": 10.0},
        {"max_speed": 3.0, "max_acceleration": 2.0},
        {"max_turn": 0.4},
        {"radius": 0.03, "clearance": 0.02},
        {"radius": 0.6},
    ],
    ids=str,
)
@pytest.mark.slow
def test_other_robots_and_radios_cross_safely(details):
    swarm = ToldSwarm(RING, 0j, SLUGGISH, places=[-point for point in RING], **details)
    assert_parks(swarm, 300.0)
    assert misses(swarm).max() <= 0.03


@pytest.mark.parametrize(
    ("suspicion", "aim", "why"),
    [
        ("it is stale", Aim(FAR, True), "pose is in doubt"),
        (None, Aim(None, True), "no estimate"),
        (None, Aim(FAR * math.nan, True), "no estimate"),
        (None, Aim(FAR, False), "links are down"),
        (None, Aim(FAR, True, unshaped=True), "too late to shape"),
        (None, Aim(FAR * 3, True), "too fast"),
    ],
)
def test_a_robot_on_its_own_drives_and_stops_at_once_when_it_must(suspicion, aim, why):
    pilot, belief = Pilot(rules_at([0j])[0], session=1), Belief(Pose(), Pose())
    for tick in range(20):
        command, _ = pilot.step(tick / 10, belief, Aim(FAR, True))
    assert command == (0.5, 0.0)
    assert pilot.step(2.0, belief._replace(suspicion=suspicion), aim)[0] == (0.0, 0.0)
    assert why in pilot.state


@pytest.mark.slow
def test_a_swarm_follows_a_moving_rendezvous():
    swarm = ToldSwarm(RING, lambda _, now: 0.1 * now + 0j)
    swarm.run(40.0)
    for _ in range(20):
        swarm.run(1.0)
        assert misses(swarm).max() < 0.2
    assert swarm.floor.least_gap > 0


@pytest.mark.parametrize("apart", [0.0, 0.9, 1.2, 6.0])
@pytest.mark.slow
def test_two_sides_of_a_partition_park_even_where_their_places_clash(apart):
    swarm = ToldSwarm(RING, lambda robot, _: apart * (robot % 2) + 0j)
    assert_parks(swarm)
    assert misses(swarm).max() < 0.9


def test_a_robot_parks_beside_one_that_left_on_its_place_and_moves_in_once_it_is_free():
    swarm = ToldSwarm(
        [-4 + 0j, 0j], lambda robot, now: None if robot and now < 60 else 0j, places=[0j, 3j]
    )
    assert_parks(swarm)
    assert 0.35 < abs(swarm.floor.positions[0]) < 0.5
    assert swarm.pilots[0].status(swarm.now)["goal"].startswith("0.45 m from its place")
    swarm.run(60.0 - swarm.now)
    assert_parks(swarm)
    assert misses(swarm).max() <= 0.03


@pytest.mark.parametrize(
    ("arc", "reachable"), [(range(-7, 8), True), (range(3, 18), True), (range(20), False)]
)
@pytest.mark.slow
def test_robots_that_never_started_are_a_wall(arc, reachable):
    wall = [cmath.rect(1.2, math.tau * k / 20) for k in arc]
    place = 2 + 0j if arc[0] < 0 else 0j  # behind a pocket, or inside one that opens far away
    swarm = ToldSwarm([-4 + 0.1j, 9j, *wall], 0j, places=[place, 9j, *wall], roll_call=2.0)
    swarm.dead.update(range(2, 2 + len(wall)))
    assert_parks(swarm, 200.0)
    assert misses(swarm)[0] <= (0.03 if reachable else 1.8)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.slow
def test_a_late_robot_threads_through_those_that_have_parked(seed):
    dice, lattice = random.Random(seed), honeycomb(19, 0.9)
    hollow = dice.choice(lattice[:7]) + cmath.rect(
        0.52, math.pi / 6 + dice.randrange(6) * math.pi / 3
    )
    place = lattice.pop(dice.randrange(19))
    swarm = ToldSwarm([hollow, *lattice], 0j, SLUGGISH, places=[place, *lattice])
    assert_parks(swarm, 30.0)
    assert misses(swarm).max() <= 0.03


def test_a_place_that_slips_just_clear_of_a_standing_robot_is_still_reached():
    def rendezvous(robot, now):
        return None if robot else 0.39 + 0.015 * (now > 1) + 0j  # less than a goal step

    swarm = ToldSwarm([4 + 0j, 3j], rendezvous, places=[0j, 3j])
    swarm.run(3.0)
    swarm.floor.bases[1].pose = Pose()
    swarm.robots[1].body.relocate()
    assert_parks(swarm, 30.0)


@pytest.mark.parametrize("when", [3.0, 5.0, 7.0, 9.0])
@pytest.mark.slow
def test_the_rest_park_round_a_robot_killed_on_the_way(when):
    swarm = ToldSwarm(RING, 0j, SLUGGISH)
    swarm.run(when)
    swarm.dead.add(3)
    assert_parks(swarm)


def test_a_restarted_robot_learns_where_a_dead_one_lies():
    swarm = ToldSwarm(
        [-3 + 0j, 5j, 9 + 9j],
        lambda _, now: 0j if now < 40 else 6 + 0j,
        places=[-3 + 0j, 0j, 9j],
        roll_call=3.0,
    )
    swarm.run(20.0)
    swarm.dead.add(1)
    swarm.run(20.0)
    swarm.restart(0)  # its straight way leads through the dead robot
    assert_parks(swarm)
    assert misses(swarm)[0] <= 0.03


def test_a_robot_that_is_walled_in_soon_says_so_and_lets_others_plan_round_it():
    wall = [cmath.rect(0.45, k * math.tau / 6) for k in range(6)]
    swarm = ToldSwarm([0j, *wall], 0j, places=[5 + 0j, *wall])
    swarm.run(15.0)
    assert swarm.pilots[0].state == "parked"
    assert "blocked" in swarm.robots[0].body.health().complaints[0]


def test_nobody_drives_before_all_have_answered():
    swarm = ToldSwarm(RING, 0j)
    swarm.dead.add(2)
    swarm.run(14.0)
    assert swarm.floor.positions.tolist() == RING
    assert swarm.pilots[0].state == "waiting: has not heard where r2 is"


def test_a_robot_waits_while_a_moving_one_cannot_hear_it():
    swarm = ToldSwarm([-4 + 0j, 4 + 0j, 9j], 0j, places=[3 + 0j, -3 + 0j, 9j])
    swarm.run(3.0)
    swarm.lost = lambda sender, hearer: (sender, hearer) == (0, 1)
    swarm.run(2.0)
    assert swarm.pilots[0].state == "waiting: r1 does not hear where this robot is"
    assert_parks(swarm)


@pytest.mark.slow
def test_a_blackout_stops_everyone_until_it_ends():
    swarm = ToldSwarm(RING, 0j, SLUGGISH, places=[-point for point in RING])
    swarm.run(7.0)
    usual, swarm.lost = swarm.lost, lambda *_: True
    swarm.run(10.0)
    assert {base.velocity for base in swarm.floor.bases} == {(0.0, 0.0)}
    swarm.lost = usual
    assert_parks(swarm)
    assert misses(swarm).max() <= 0.03


@pytest.mark.parametrize("when", [4.0, 30.0])
@pytest.mark.slow
def test_a_simulator_reset_does_no_harm(when):
    starts = honeycomb(7, 0.4)
    swarm = ToldSwarm(starts, 4 + 0j)
    swarm.run(when)
    for base, start in zip(swarm.floor.bases, starts, strict=True):
        base.pose = Pose(start.real, start.imag, 0.0)
    for robot in swarm.robots:
        robot.body.relocate()  # as the node does when /clock steps back
    assert_parks(swarm)
    assert misses(swarm).max() <= 0.03


def test_the_goal_moves_only_in_real_steps():
    swarm = ToldSwarm(
        [0j], lambda _, now: complex(0.01 * now, 0.01 * math.sin(9 * now)), goal_step=0.2
    )
    goals = set()
    for _ in range(500):
        swarm.run(0.1)
        goals.add(swarm.pilots[0].goal)
    assert len(goals - {None}) == 3  # at 0, 0.2 and 0.4 m


spots = st.sampled_from([0j, 1e-9 + 0j, 0.02j, 0.3 + 0j, 0.9 + 0j, -0.35j, 5 + 5j, 9e8 + 0j])
moments = st.tuples(st.sampled_from([0.0, 0.1, 1.0, 100.0]), spots, spots, st.booleans())


@given(st.lists(moments, min_size=10, max_size=40), spots)
def test_pauses_leaps_and_robots_on_top_of_each_other_give_sound_commands(course, rendezvous):
    rules = rules_at([0j, 0j], places=[0j, 0j], beacon_rate=1000.0)[0]
    pilot, now = Pilot(rules, session=1), 0.0
    aim = Aim(np.array([rendezvous.real, rendezvous.imag]), True)
    for seconds, own, other, still in course:
        for _ in range(10):
            now += seconds
            pilot.crowd.hear(now, beacon_of(rules, 1, other, now, speed=0.5, still=still))
            pose = Pose(own.real, own.imag)
            (speed, turn), _ = pilot.step(now, Belief(pose, pose), aim)
            assert 0 <= speed <= 0.5
            assert abs(turn) <= 2.0
