"""The main loop of every node process.

The main thread ticks and sleeps. A second thread runs a stock executor for what is rare, such as
parameters and services, and costs nothing while it waits.
"""

import contextlib
import gc
import os
import signal
import threading
import time
from collections.abc import Callable, Sequence

import rclpy
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions

from shsvl_ros.errors import InputError
from shsvl_ros.ros.runtime.addresses import Addresses
from shsvl_ros.ros.runtime.clocks import SimulatedClock, SteadyClock, hold_use_sim_time
from shsvl_ros.ros.runtime.fast_dds import disable_type_lookup
from shsvl_ros.ros.runtime.host import Host

_PAUSED_TICK = 1.0
"""The most real seconds between two ticks, so that a node reports while a simulator is paused."""
_TEARDOWN_TIMEOUT = 30
"""Seconds that the middleware has to shut down before SIGALRM ends the process."""


def run(
    host: Host,
    ros_arguments: Sequence[str] = (),
    *,
    stopped: Callable[[], bool],
    started: float | None = None,
    duration: float = 0.0,
) -> None:
    """Tick `host` until it is `stopped`, or `duration` passes unless it is 0.

    `started` is given by a launcher: it is `time.monotonic()` at the swarm's start, and the node
    then also ends if that launcher dies.
    """
    launcher = os.getppid()
    deadline = (started or time.monotonic()) + duration if duration else float("inf")

    def going() -> bool:
        orphaned = started is not None and os.getppid() != launcher
        return not (stopped() or orphaned or time.monotonic() >= deadline)

    clock: SteadyClock | SimulatedClock | None = None
    again = True
    while again:
        with contextlib.ExitStack() as cleanup:
            signal.alarm(0)
            addresses = Addresses()
            node = _connect(host, ros_arguments, cleanup)
            if node.get_parameter("use_sim_time").value:
                elapsed = clock.elapsed if isinstance(clock, SimulatedClock) else 0.0
                clock = SimulatedClock(node, elapsed, host.rewind)
            clock = clock or SteadyClock(started)
            cleanup.callback(_serve(node))
            gc.freeze()
            gc.enable()
            again = False
            try:
                again = _tick(host, clock, going, addresses)
            finally:
                host.disconnect()
                if again:
                    node.get_logger().info("this computer has a new address; connecting afresh")
                else:
                    host.close()
                # Fast DDS can deadlock while many leave at once, and Cyclone DDS once its address
                # has gone. A process that ends can be started again; one that hangs cannot.
                signal.alarm(_TEARDOWN_TIMEOUT)


def start_ros(ros_arguments: Sequence[str]) -> None:
    """Initialize rclpy, and leave the signals to the caller."""
    disable_type_lookup()
    try:
        rclpy.init(args=list(ros_arguments), signal_handler_options=SignalHandlerOptions.NO)
    except RuntimeError as error:  # The cause is bad --ros-args, or a bad ROS_ variable.
        raise InputError(f"ROS cannot start: {str(error).partition(', at /')[0]}") from None


def _connect(host: Host, ros_arguments: Sequence[str], cleanup: contextlib.ExitStack) -> Node:
    start_ros(ros_arguments)
    cleanup.callback(rclpy.shutdown)
    node = host.connect()
    cleanup.callback(node.destroy_node)
    hold_use_sim_time(node)
    return node


def _tick(
    host: Host, clock: SteadyClock | SimulatedClock, going: Callable[[], bool], addresses: Addresses
) -> bool:
    """Tick `host` until the run ends or the node is outdated. Return whether to make a new node."""
    due = ticked = 0.0
    while going():
        now = clock.now()
        if now >= due or time.monotonic() - ticked > _PAUSED_TICK:
            ticked = time.monotonic()
            due = now + host.tick(now)
            if addresses.outdated():
                return True
            now = clock.now()
        clock.sleep(due - now)
    return False


def _serve(node: Node) -> Callable[[], None]:
    """Serve the node's parameters and services in a thread. Return a function that stops it."""
    executor = SingleThreadedExecutor()
    executor.add_node(node)
    ending = threading.Event()

    def spin() -> None:
        while not ending.is_set():
            executor.spin_once()

    thread = threading.Thread(target=spin, name="services", daemon=True)
    thread.start()

    def end() -> None:
        ending.set()
        executor.create_task(lambda: None)  # `spin_once` returns only once it has run something
        thread.join()
        executor.shutdown()

    return end
