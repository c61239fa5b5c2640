"""Runs a plan under `ros2 launch`. The files in `launch/` are one call to this each."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, ExecuteProcess, OpaqueFunction, Shutdown
from launch_ros.actions import Node as NodeAction

from shsvl_ros.errors import InputError, warn
from shsvl_ros.run.arguments import Arguments, meaning, parse
from shsvl_ros.run.plan import Node, Plan, Program
from shsvl_ros.run.supervisor import GRACE


def description(
    launch_file: str,
    make_plan: Callable[[Arguments], Plan],
    names: tuple[str, ...],
    **defaults: str,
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
        warn(plan.warnings)
        return _actions(plan)

    declarations = [
        DeclareLaunchArgument(name, default_value=defaults.get(name, ""), description=meaning(name))
        for name in names
    ]
    return LaunchDescription([*declarations, OpaqueFunction(function=start)])


def _actions(plan: Plan) -> list[Any]:
    ended = set()

    def action(process: Node | Program) -> Any:
        def on_exit(_: Any, context: Any) -> Any:
            ended.add(process)
            if plan.over(ended) and len(ended) < len(plan.processes) and not context.is_shutdown:
                return Shutdown(reason=f"{process.name} has ended")
            return None

        common = {
            "output": "screen",
            "additional_env": plan.environment,
            "sigterm_timeout": str(GRACE),
            "on_exit": on_exit,
        }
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

    return [action(process) for process in plan.processes]
