"""The watchdog over real DDS, with the test telling it the time."""

import os
import signal
import sys

import pytest
from support.ros import wait_for

pytest.importorskip("rclpy")

from geometry_msgs.msg import Twist, TwistStamped
from nav_msgs.msg import Odometry

from shsvl_ros.ros.topics.inbox import Inbox
from shsvl_ros.ros.watchdog import gazebo as watchdog
from shsvl_ros.ros.watchdog.pipe import PULSE
from shsvl_ros.ros.watchdog.robot import RobotWatchdog
from shsvl_ros.scenario import load

BASE = """
import rclpy
from geometry_msgs.msg import Twist
rclpy.init()
node = rclpy.create_node("base")
node.create_subscription(Twist, "/cmd_vel", lambda _: print("a command", flush=True), 10)
rclpy.spin(node)
"""


@pytest.fixture
def node(ros):
    return ros.create_node("tester")


@pytest.mark.parametrize("kind", [Twist, TwistStamped])
def test_only_a_silent_robot_is_stopped_until_the_end_when_all_are(node, kind):
    dog = watchdog.build(load({"robots": 2, "drive": {"stamped": kind is TwistStamped}}))
    dog.connect()
    driven, silent = (Inbox(node, kind, f"/robot_{n}/cmd_vel", 100) for n in (1, 2))
    driver, go = node.create_publisher(kind, "/robot_1/cmd_vel", 100), kind()
    getattr(go, "twist", go).linear.x = 0.5
    wait_for(lambda: driver.get_subscription_count() == 2, "discovery")
    wait_for(lambda: silent.subscription.get_publisher_count() == 1, "discovery")

    def drive_at(now):
        driver.publish(go)
        assert wait_for(driven.take, "the command") == [go]
        dog.tick(now)

    drive_at(0.2)
    drive_at(0.45)
    assert silent.take() == []
    drive_at(0.55)
    assert wait_for(silent.take, "a zero") == [kind()]
    dog.tick(1.0)
    assert driven.take() == []
    dog.tick(1.1)
    assert wait_for(driven.take, "a zero") == [kind()]
    drive_at(1.2)
    dog.disconnect()
    assert wait_for(driven.take, "a last zero") == [kind()]


def test_a_dead_robot_s_watchdog_goes_on_until_the_base_has_acknowledged_a_zero(node, place):
    reader, writer = os.pipe()
    dog, base = RobotWatchdog(reader, "/cmd_vel", False), place.start(sys.executable, "-c", BASE)
    dog.connect()
    wait_for(dog._wheels.publisher.get_subscription_count, "discovery")
    base.send_signal(signal.SIGSTOP)
    os.waitpid(base.pid, os.WUNTRACED)
    os.write(writer, PULSE.pack(True, 0.0))
    os.close(writer)
    dog.tick(0.0)
    dog.tick(2.0)
    assert not dog.finished
    base.send_signal(signal.SIGCONT)
    wait_for(lambda: "a command" in place.output(), "a zero")
    wait_for(lambda: dog.finished, "the end", step=lambda: [dog.tick(2.0), dog.tick(3.0)])
    os.close(reader)


@pytest.mark.parametrize(("now", "mend"), [(0.0, "press play"), (3.0, "another release")])
def test_robots_with_no_odometry_are_named_once(node, monkeypatch, now, mend):
    dog, said = watchdog.build(load({"robots": 2})), []
    monkeypatch.setattr(dog.connect().get_logger(), "error", said.append)
    base = node.create_publisher(Odometry, "/robot_1/odom", 1)
    wait_for(base.get_subscription_count, "discovery")

    def step():
        base.publish(Odometry())
        dog.tick(now)

    wait_for(lambda: not base.get_subscription_count(), "the watchdog to be content", step=step)
    assert said == []
    monkeypatch.setattr(watchdog, "STARTUP", 0.0)
    dog.tick(now)
    dog.tick(now)
    (complaint,) = said
    assert "robot_2" in complaint
    assert "robot_1" not in complaint
    assert mend in complaint
