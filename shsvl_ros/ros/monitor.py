"""The node `monitor`. It only watches: kill it and the swarm goes on."""

import contextlib
from dataclasses import replace
from pathlib import Path

from diagnostic_msgs.msg import DiagnosticArray
from rclpy.node import Node

from shsvl_ros.record.recorder import Recorder
from shsvl_ros.ros import diagnostics
from shsvl_ros.ros.inbox import Inbox, best_effort
from shsvl_ros.ros.observed_robot import ObservedRobot
from shsvl_ros.ros.odometry import Odometry
from shsvl_ros.scenario.model import Scenario
from shsvl_ros.scenario.share import terms_of

_PERIOD = 0.1
_LINE_PERIOD = 1.0
_DRAW_PERIOD = 0.25


class Monitor:
    """Prints the progress line, and feeds the run folder and RViz if there are any."""

    def __init__(self, scenario: Scenario, output: Path | None, rviz: bool) -> None:
        self.node = node = Node("monitor")
        self._scenario, self._recorder = scenario, Recorder(scenario, output)
        codec, swarm = terms_of(scenario).codec, node.get_namespace().rstrip("/")
        self._robots = [
            ObservedRobot(node, n, codec, scenario.algorithm.rate) for n in scenario.names
        ]
        self._numbers = {f"{swarm}/{name}/shsvl": i for i, name in enumerate(scenario.names)}
        queue = best_effort(100 + 4 * len(self._robots))
        self._diagnostics = Inbox(node, DiagnosticArray, diagnostics.TOPIC, queue)
        self._odometry = {}
        if scenario.drive.enabled and (output or rviz):
            for robot in scenario.robots:
                topic = f"{robot.name}/{scenario.drive.odom_topic}"
                drive = replace(scenario.drive, odom_topic=topic)
                self._odometry[robot.name] = Odometry(node, drive, robot.start)
        self._markers = None
        if rviz:
            from shsvl_ros.ros.markers import Markers

            self._markers = Markers(node, scenario)
        self._now = self._line_due = self._draw_due = 0.0

    def tick(self, now: float) -> float:
        """Look at the swarm."""
        self._now = now
        self._look()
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
        self._look()
        self._print()
        self._recorder.close()

    def _look(self) -> None:
        now, recorder, names = self._now, self._recorder, self._scenario.names
        rows = [(row, i) for i, robot in enumerate(self._robots) for row in robot.estimates(now)]
        for (time, number, estimate), i in sorted(rows, key=lambda entry: entry[0][0]):
            recorder.note(time, i, number, estimate)
        for name, odometry in self._odometry.items():
            odometry.poll(now)
            if odometry.pose:
                recorder.poses[name] = odometry.pose
        self._read_diagnostics()
        alive = {i for i, robot in enumerate(self._robots) if robot.alive(now)}
        recorder.losses = {
            (names[i], names[j]): loss[0]
            for i in alive
            for j in self._scenario.graph.hears[i]
            if (loss := self._robots[i].numbers(f"loss from {names[j]}"))
        }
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
        line = self._recorder.progress()
        if self._scenario.drive.enabled:
            alive = [robot for robot in self._robots if robot.alive(self._now)]
            line += f"   parked {sum(robot.values.get('drive') == 'parked' for robot in alive)}"
        with contextlib.suppress(OSError):  # a closed terminal must not cost the run folder
            print(line, flush=True)


build = Monitor
