"""The kinematic simulator on real rclpy and DDS, alone and under real drivers."""

import itertools
import math

import numpy as np
import pytest
from support.drive import ToldRobot
from support.ros import wait_for

from shsvl_ros.drive.parameters import rules_for
from shsvl_ros.scenario import load

pytest.importorskip("rclpy")

from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry

from shsvl_ros.ros import kinematic
from shsvl_ros.ros.robot.driver import Driver
from shsvl_ros.ros.topics.inbox import Inbox

STARTS = [(98.0, 50.0, 2.5), (102.0, 51.0, -1.0), (100.0, 47.0, math.pi)]
ROBOTS = [{"name": name, "start": list(start)} for name, start in zip("abc", STARTS, strict=True)]


@pytest.mark.parametrize(("frame", "x", "y"), [("odom", 0.0, 0.0), ("world", 100.0, 47.0)])
def test_a_base_reports_in_the_chosen_frame_and_stops_without_commands(ros, request, frame, x, y):
    simulator = kinematic.build(load({"robots": ROBOTS, "drive": {"pose_frame": frame}}))
    node = simulator.connect()
    request.addfinalizer(node.destroy_node)
    odometry, wheels = (
        Inbox(node, Odometry, "c/odom", 1),
        node.create_publisher(Twist, "c/cmd_vel", 1),
    )

    def report(now):
        simulator.tick(now)
        return next(iter(odometry.take()), None)

    position = wait_for(lambda: report(0.0)).pose.pose.position
    assert (position.x, position.y) == pytest.approx((x, y))

    forwards = Twist()
    forwards.linear.x = 0.4
    wait_for(wheels.get_subscription_count)
    wheels.publish(forwards)
    wait_for(lambda: (heard := report(0.0)) and heard.twist.twist.linear.x == 0.4)
    last = wait_for(lambda: (heard := report(9.0)) and not heard.twist.twist.linear.x and heard)
    ahead = 0.2 if frame == "odom" else -0.2  # half a second's drive; in the world, c faces west
    assert (last.pose.pose.position.x, last.pose.pose.position.y) == pytest.approx((x + ahead, y))


@pytest.mark.parametrize("stamped", [False, True])
@pytest.mark.slow
def test_robots_whose_odometry_all_reads_zero_meet_at_one_world_point(ros, request, stamped):
    scenario = load({"robots": ROBOTS, "drive": {"stamped": stamped}})
    simulator, team = kinematic.build(scenario), rules_for(scenario.drive, "abc", STARTS, loss=0.3)
    nodes = [ros.create_node("shsvl", namespace=name) for name in "abc"]
    for node in (simulator.connect(), *nodes):
        request.addfinalizer(node.destroy_node)
    robots = [ToldRobot(rules, lambda: 100 + 50j) for rules in team]
    drivers = [Driver(node, r, r.body) for node, r in zip(nodes, robots, strict=True)]
    ticks = itertools.count()

    def parked():
        now = next(ticks) / 20
        for robot, driver in zip(robots, drivers, strict=True):
            driver.read(now)
            driver.write(robot.tick(now))
        simulator.tick(now)
        return all(robot.body.navigator.state == "parked" for robot in robots)

    wait_for(parked)
    points = np.array([robot.body.pose.position for robot in robots])
    assert abs(points.mean() - (100 + 50j)) < 0.03
    assert np.abs(points - np.roll(points, 1)) == pytest.approx([0.55] * 3, abs=0.06)
