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
from typing import Protocol

import rclpy
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions

from shsvl_ros.errors import InputError
from shsvl_ros.ros.clocks import SimulatedClock, SteadyClock

_PAUSED_TICK = 1.0
_TEARDOWN = 30


class Ticking(Protocol):
    """A node that does its work in ticks."""

    node: Node

    def tick(self, now: float) -> float:
        """Do what is due, `now` seconds after the start, and return the seconds until more is.

        While simulated time is paused, a tick comes once a second with the same `now`.
        """

    def close(self) -> None:
        """Finish. Publishing still works."""


def run(
    build: Callable[[], Ticking],
    ros_arguments: Sequence[str] = (),
    *,
    stopped: Callable[[], bool],
    started: float | None = None,
    duration: float = 0.0,
) -> None:
    """Tick what `build` makes until it is `stopped`, or `duration` passes unless it is 0.

    `started` is given by a launcher: it is `time.monotonic()` at the swarm's start, and the node
    then also ends if that launcher dies.
    """
    launcher = os.getppid()
    deadline = (started or time.monotonic()) + duration if duration else float("inf")

    def going() -> bool:
        orphaned = started is not None and os.getppid() != launcher
        return not (stopped() or orphaned or time.monotonic() >= deadline)

    with contextlib.ExitStack() as cleanup:
        try:
            rclpy.init(args=list(ros_arguments), signal_handler_options=SignalHandlerOptions.NO)
        except RuntimeError as error:  # bad --ros-args, or a bad ROS_ variable
            raise InputError(f"ROS cannot start: {str(error).partition(', at /')[0]}") from None
        cleanup.callback(rclpy.shutdown)
        ticking = build()
        node = ticking.node
        cleanup.callback(node.destroy_node)
        simulated = node.get_parameter("use_sim_time").value
        clock = SimulatedClock(node) if simulated else SteadyClock(started)
        cleanup.callback(_serve(node))
        # Fast DDS can deadlock while many participants leave at once. By then our work is done.
        cleanup.callback(signal.alarm, _TEARDOWN)
        cleanup.callback(ticking.close)
        gc.freeze()
        gc.enable()
        _tick(ticking, clock, going)


def _tick(ticking: Ticking, clock: SteadyClock | SimulatedClock, going: Callable[[], bool]) -> None:
    due = ticked = 0.0
    while going():
        now = clock.now()
        if now >= due or time.monotonic() - ticked > _PAUSED_TICK:
            ticked = time.monotonic()
            due = now + ticking.tick(now)
            now = clock.now()
        clock.sleep(due - now)


def _serve(node: Node) -> Callable[[], None]:
    """Serve the node's parameters and services in a thread, and return what ends that."""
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
