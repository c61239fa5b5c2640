"""Simulated time, and a node that is made afresh."""

import pytest
from support.default_swarm import NAMES, ROBOTS
from support.listener import Listener
from support.ros import wait_for

pytest.importorskip("rclpy")

from rclpy.executors import SingleThreadedExecutor
from rclpy.parameter import Parameter
from rosgraph_msgs.msg import Clock

from shsvl_ros.ros.runtime.clocks import SimulatedClock
from shsvl_ros.ros.topics.inbox import Unserved


def test_unread_clock_messages_do_not_wake_the_executor(ros, request, monkeypatch):
    node = ros.create_node("timed", parameter_overrides=[Parameter("use_sim_time", value=True)])
    request.addfinalizer(node.destroy_node)
    clock, publisher = SimulatedClock(node, 0.0, print), node.create_publisher(Clock, "/clock", 1)
    message = Clock()

    def step():
        message.clock.sec += 1
        publisher.publish(message)

    wait_for(clock.now, "the clock to run", step=step)
    step()
    executor, looks = SingleThreadedExecutor(), []
    monkeypatch.setattr(Unserved, "can_execute", lambda _, entity: bool(looks.append(entity)))
    executor.add_node(node)
    executor.spin_once(0.5)
    executor.shutdown()
    assert 0 < len(looks) < 50  # a thread that spins looks thousands of times


@pytest.mark.parametrize("simulated", [False, True])
def test_a_live_change_of_use_sim_time_is_refused_by_every_node(ros, place, simulated):
    listener, config = Listener(NAMES[:1]), place.scenario(robots=ROBOTS[:1])
    words = (config, f"use_sim_time:={simulated}")
    kinds = {"robot_1/shsvl": ("robot", "name:=robot_1")}
    kinds |= {kind: ("node", kind) for kind in ("monitor", "kinematic", "watchdog")}
    processes = [place.shsvl(*kind, *words) for kind in kinds.values()]
    for node in kinds:
        result = listener.set_on(node, "use_sim_time", not simulated)
        assert not result.successful
        assert "start it again" in result.reason
        assert listener.set_on(node, "use_sim_time", simulated).successful
    assert [process.poll() for process in processes] == [None] * 4
    assert "Traceback" not in place.output()
