"""The simulated bases of `drive.base`, and whole swarms on them."""

import math
import statistics
from random import Random

import pytest
from support.room import Room

from shsvl_ros import load
from shsvl_ros.drive.bases import BASES
from shsvl_ros.drive.pose import Command, Pose
from shsvl_ros.drive.settings import Drive, Simulator
from shsvl_ros.physics.base import Base
from shsvl_ros.physics.pose_sensor import PoseSensor
from shsvl_ros.sim.simulation import swarm_of
from shsvl_ros.sim.trial import Trial


def driven(base, *commands, seconds=2.0):
    """Return the base after each command has been repeated for `seconds`."""
    wheels = Base(Pose(), Simulator(), drive=Drive(base=base))
    for tick in range(round(10 * seconds) * len(commands)):
        wheels.take_command(commands[tick // round(10 * seconds)])
        wheels.advance((tick + 1) / 10)
    return wheels


def test_a_burger_s_wheel_ignores_a_command_that_is_too_fast():
    assert driven("turtlebot3_burger", Command(0.22, 0)).pose == Pose()
    # The left wheel is asked for 0.12 m/s. The right is asked for 0.28, and keeps its 0.1.
    velocity = driven("turtlebot3_burger", Command(0.1, 0), Command(0.2, 1.0)).velocity
    assert velocity == pytest.approx((0.11, -0.02 / 0.16))


def test_a_burger_follows_after_its_lag_and_response_and_falls_short_in_a_turn():
    assert driven("turtlebot3_burger", Command(0.2, 0)).pose.x == pytest.approx(0.2 * 1.84, 0.002)
    turned = driven("turtlebot3_burger", Command(0, 1.0)).pose.yaw
    assert turned == pytest.approx(0.92 * 1.84, 0.002)


def test_a_create_keeps_to_the_arc_and_to_its_acceleration():
    speed, turn = driven("create3", Command(0.4, 1.0)).velocity
    assert (speed / turn, speed + turn * 0.233 / 2) == pytest.approx((0.4, 0.306))
    assert driven("create3", Command(0.3, 0), seconds=0.3).velocity.speed == pytest.approx(0.18)


@pytest.mark.parametrize("base", BASES)
def test_a_swarm_parks_on_its_own_kind_of_base_with_no_alarm(base):
    room = Room(drive={"base": base}, algorithm={"rate": 10})
    room.parks()
    assert not room.doubted


def test_large_and_small_robots_cross_and_park_without_touching():
    kinds = ["turtlebot3_burger", "turtlebot3_waffle", "turtlebot4", None] * 2
    robots = [
        {"start": [2 * math.cos(k * 0.78), 2 * math.sin(k * 0.78)], "drive": {"base": base}}
        for k, base in enumerate(kinds)
    ]
    scenario = load({"robots": robots, "network": {"loss": 0.3}}, rate=10)
    swarm = swarm_of(scenario, "kinematic")
    outcome = Trial(swarm).until_met()
    assert outcome.clean, outcome
    assert all(robot.health().ok for robot in swarm.robots)
    at, radii = swarm.floor.positions, [0.125, 0.24, 0.175, 0.15] * 2
    gaps = [abs(at[i] - at[j]) - radii[i] - radii[j] for i in range(8) for j in range(i)]
    assert 0.03 < outcome.least_gap <= min(gaps) + 1e-9


def test_wheels_that_both_accelerate_at_their_limit_do_not_turn_the_base():
    base = Base(Pose(), Simulator(wheel_acceleration=0.3))
    base.take_command(Command(0.5, 1.0))
    base.advance(0.4)
    assert base.velocity == pytest.approx((0.12, 0.0))


def test_a_wheel_within_the_deadband_stands():
    base = Base(Pose(), Simulator(deadband=0.05), drive=Drive(wheel_separation=0.2))
    base.take_command(Command(0.06, 0.2))  # The wheels are asked for 0.04 and 0.08 m/s.
    assert base.velocity == pytest.approx((0.04, 0.4))


def test_odometry_drifts_in_proportion_to_the_distance():
    def error(seed):
        sensor = PoseSensor(Simulator(drift=0.02), Drive(), Random(seed))
        return [sensor.counted(Pose(k / 10)) for k in range(31)][-1].x - 3

    assert statistics.stdev(map(error, range(200))) == pytest.approx(0.02 * 3, rel=0.15)
