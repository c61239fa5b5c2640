"""Runs a plan under `ros2 launch`. Each file in `launch/` is one call to `description`.

Another launch file may include ours. Then our arguments' defaults stay in their own scope, the
parent's arguments are not checked, and the end of the run stops only our own processes.
"""

import os
import re
import signal
import sys
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import Any

from launch import LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    EmitEvent,
    ExecuteProcess,
    GroupAction,
    OpaqueFunction,
    Shutdown,
    TimerAction,
)
from launch.events import matches_action
from launch.events.process import SignalProcess
from launch_ros.actions import Node as NodeAction

from shsvl_ros.errors import InputError
from shsvl_ros.run.arguments import Arguments, meaning, parse
from shsvl_ros.run.discovery import changed
from shsvl_ros.run.plan import Node, Plan, Program
from shsvl_ros.run.supervisor import GRACE

_PACKAGE = "shsvl_ros"
_WHOLE_LINES = {"TERM": "dumb"}
"""Turns off status updates in place, because launch forwards only whole lines of output."""
_READ_BY_LAUNCH = (
    "launch-prefix",
    "launch-prefix-filter",
    "emulate_tty",
    "sigterm_timeout",
    "sigkill_timeout",
)
"""Arguments that `ros2 launch` itself reads, and that must not be refused as unknown."""


def description(
    launch_file: str,
    make_plan: Callable[[Arguments, str | None], Plan],
    names: tuple[str, ...],
    **defaults: str,
) -> LaunchDescription:
    """Return a launch description that declares the arguments `names` and runs their plan."""

    def start(context: Any) -> list[Any]:
        settings, included = context.launch_configurations, not _is_top_level(Path(launch_file))
        words = [f"{name}:={settings[name] or defaults.get(name, '')}" for name in names]
        if not included:  # Every argument is then meant for us, so an unknown one is a typo.
            words[:0] = (w for w in context.argv if w.partition(":=")[0] not in _READ_BY_LAUNCH)
        try:
            words = _without_parent_arguments(words, names) if included else words
            plan = make_plan(
                parse(words, names), settings.get("ros_namespace", "") if included else None
            )
        except InputError as error:
            if included:
                return [_failure(f"shsvl: {Path(launch_file).name}: {error}")]
            print(f"shsvl: {error}", file=sys.stderr)
            raise SystemExit(2) from None
        plan.announce()
        return _actions(plan, included)

    declarations = [
        DeclareLaunchArgument(name, default_value=defaults.get(name, ""), description=meaning(name))
        for name in names
    ]
    return LaunchDescription([GroupAction([*declarations, OpaqueFunction(function=start)])])


def _without_parent_arguments(words: list[str], names: tuple[str, ...]) -> list[str]:
    """Drop `start` and `weight` unless the roster is open: they must then be the parent's own."""
    rest = [word for word in words if not re.match("(start|weight):=.", word)]
    return words if rest == words or parse(rest, names).scenario().open else rest


def _is_top_level(launch_file: Path) -> bool:
    """Return whether the command line names this launch file, and not one that includes it."""
    by_path = any(os.path.realpath(word) == os.path.realpath(launch_file) for word in sys.argv)
    return by_path or (_PACKAGE, launch_file.name) in pairwise(sys.argv)


def _failure(message: str) -> Any:
    """Return an action that shuts the whole launch down cleanly, with status 1.

    The action raises in an event of its own. Launch loses track of processes that were started in
    the same event as an exception, and would exit without stopping them.
    """

    def fail(_: Any) -> None:
        raise InputError(message)

    return TimerAction(period=0.0, actions=[OpaqueFunction(function=fail)])


def _actions(plan: Plan, included: bool) -> list[Any]:
    running: dict[Node | Program, Any] = {}

    def on_exit(process: Node | Program, context: Any) -> list[Any]:
        was_over = context.is_shutdown or plan.over({*plan.processes} - {*running})
        del running[process]
        if was_over or not running or not plan.over({*plan.processes} - {*running}):
            return []
        if isinstance(process, Program):
            process.report_early_end()
        if not included:
            return [Shutdown(reason=f"{process.name} has ended")]
        return [
            EmitEvent(
                event=SignalProcess(signal_number=signal.SIGINT, process_matcher=matches_action(a))
            )
            for a in running.values()
        ]

    def action(process: Node | Program) -> Any:
        common = {
            "output": "screen",
            "env": changed(os.environ, plan.environment) | _WHOLE_LINES,
            "sigterm_timeout": str(GRACE),
            "on_exit": lambda _, context: on_exit(process, context),
        }
        if isinstance(process, Program):
            return ExecuteProcess(cmd=list(process.command), name=process.name, **common)
        return NodeAction(
            package=_PACKAGE,
            executable="shsvl",
            exec_name=process.name,
            namespace=f"/{process.namespace}",  # Absolute, so that no parent prefixes it again.
            arguments=list(process.arguments),
            **common,
        )

    running.update((process, action(process)) for process in plan.processes)
    return list(running.values())
