"""Runs a plan under `ros2 launch`. The files in `launch/` are one call to this each."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from launch import LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    ExecuteProcess,
    OpaqueFunction,
    Shutdown,
    TimerAction,
)
from launch_ros.actions import Node as NodeAction

from shsvl_ros.arguments import Arguments, meaning, parse
from shsvl_ros.errors import InputError
from shsvl_ros.plan import Node, Plan, Program
from shsvl_ros.supervisor import GRACE


def description(
    launch_file: str, make_plan: Callable[[Arguments], Plan], names: tuple[str, ...], **defaults: str
) -> LaunchDescription:
    """Return a launch description that declares the arguments `names` and runs their plan."""

    def start(context: Any) -> list[Any]:
        words = [f"{name}:={context.launch_configurations[name]}" for name in names]
        if Path(launch_file).name in (Path(word).name for word in sys.argv):
            words = [*context.argv, *words]  # not included by another file, so a stray is a typo
        try:
            plan = make_plan(parse(words, names))
        except InputError as error:
            print(f"shsvl: {error}", file=sys.stderr)
            raise SystemExit(2) from None
        for warning in plan.warnings:
            print(f"shsvl: warning: {warning}", file=sys.stderr)
        actions = [_action(process, plan.environment) for process in plan.processes]
        if plan.duration:
            ending = Shutdown(reason="the duration is over")
            actions.append(TimerAction(period=plan.duration, actions=[ending]))
        return actions

    declarations = [
        DeclareLaunchArgument(name, default_value=defaults.get(name, ""), description=meaning(name))
        for name in names
    ]
    return LaunchDescription([*declarations, OpaqueFunction(function=start)])


def _action(process: Node | Program, environment: dict[str, str]) -> Any:
    common = {"output": "screen", "additional_env": environment, "sigterm_timeout": str(GRACE)}
    if isinstance(process, Program):
        return ExecuteProcess(cmd=list(process.command), name=process.name, **common)
    return NodeAction(
        package="shsvl_ros",
        executable="shsvl",
        exec_name=process.name,
        namespace=process.namespace or None,
        arguments=list(process.arguments),
        **common,
    )
