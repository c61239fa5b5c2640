"""The node `monitor`. It only watches: kill it and the swarm goes on."""

import contextlib
from functools import cached_property
from pathlib import Path

from diagnostic_msgs.msg import DiagnosticArray
from rclpy.node import Node

from shsvl_ros.record.recorder import Recorder
from shsvl_ros.robot.share import terms_of
from shsvl_ros.ros import diagnostics
from shsvl_ros.ros.host import Host
from shsvl_ros.ros.inbox import Inbox, best_effort
from shsvl_ros.ros.observed_pose import ObservedPose
from shsvl_ros.ros.observed_robot import ObservedRobot
from shsvl_ros.scenario.model import Scenario

_PERIOD = 0.09
"""Seconds. tf gives one pose for each look, and the run folder promises ten a second."""
_LINE_PERIOD = 1.0
_DRAW_PERIOD = 0.25


class Monitor(Host):
    """Prints the progress line, and feeds the run folder and RViz if there are any.

    With `simulated` bases, the poses that it shows are the true ones.
    """

    def __init__(
        self, scenario: Scenario, output: Path | None, rviz: bool, simulated: bool
    ) -> None:
        self._scenario, self._output = scenario, output
        self._rviz = rviz
        followed = scenario.robots if scenario.drive.enabled and (output or rviz) else ()
        self._poses = [ObservedPose(scenario.drive, robot, simulated) for robot in followed]
        self._now = self._line_due = self._draw_due = 0.0

    @cached_property
    def _recorder(self) -> Recorder:
        """Made on first use, so that a node which cannot start leaves no run folder behind."""
        return Recorder(self._scenario, self._output)

    def connect(self) -> Node:
        """Make the node."""
        node, scenario = Node("monitor"), self._scenario
        codec, swarm = terms_of(scenario).codec, node.get_namespace().rstrip("/")
        rate = scenario.algorithm.rate
        self._robots = [ObservedRobot(node, name, codec, rate) for name in scenario.names]
        self._numbers = {f"{swarm}/{name}/shsvl": i for i, name in enumerate(scenario.names)}
        queue = best_effort(100 + 4 * len(self._robots))
        self._diagnostics = Inbox(node, DiagnosticArray, diagnostics.TOPIC, queue)
        for poses in self._poses:
            poses.connect(node)
        self._markers = None
        if self._rviz:
            from shsvl_ros.ros.markers import Markers

            self._markers = Markers(node, scenario)
        return node

    def tick(self, now: float) -> float:
        """Look at the swarm."""
        self._look(now)
        if now >= self._line_due:
            self._line_due = now // _LINE_PERIOD * _LINE_PERIOD + _LINE_PERIOD
            self._print()
        if self._markers and now >= self._draw_due:
            self._draw_due = now + _DRAW_PERIOD
            moment = self._recorder.history.last
            optima = list({id(x): x for x in moment.optima.values()}.values())
            self._markers.draw(now, moment.poses, moment.estimates, optima, self._recorder.losses)
        return _PERIOD

    def close(self) -> None:
        """Take a last look, and finish the run folder."""
        self._look(self._now)
        self._print()
        self._recorder.close()

    def _look(self, now: float) -> None:
        since, self._now = self._now, now
        recorder, names = self._recorder, self._scenario.names
        rows = [(row, i) for i, robot in enumerate(self._robots) for row in robot.estimates(now)]
        for (time, number, estimate), i in sorted(rows, key=lambda entry: entry[0][0]):
            recorder.note(time, i, number, estimate)
        poses = [
            (*row, i) for i, robot in enumerate(self._poses) for row in robot.poses(since, now)
        ]
        for time, pose, i in sorted(poses):
            recorder.note_pose(time, i, pose)
        self._read_diagnostics()
        alive = {i for i, robot in enumerate(self._robots) if robot.alive(now)}
        recorder.losses = {
            (names[i], names[j]): loss[0]
            for i in alive
            for j in self._scenario.graph.hears[i]
            if (loss := self._robots[i].numbers(f"loss from {names[j]}"))
        }
        if self._scenario.drive.enabled:
            recorder.parked = {i for i in alive if self._robots[i].values.get("drive") == "parked"}
        recorder.measure(now, alive)

    def _read_diagnostics(self) -> None:
        for status in (s for report in self._diagnostics.take() for s in report.status):
            if (i := self._numbers.get(status.name)) is None:
                continue
            robot = self._robots[i]
            robot.values = {pair.key: pair.value for pair in status.values}
            weight, anchor = robot.numbers("weight"), robot.numbers("anchor")
            self._recorder.optimum.revise(
                i,
                weight[0] if weight and weight[0] > 0 else None,
                anchor if len(anchor) == self._scenario.dimension else None,
            )

    def _print(self) -> None:
        with contextlib.suppress(OSError):  # a closed terminal must not cost the run folder
            print(self._recorder.progress(), flush=True)


build = Monitor
