"""Tests a user's own objective numerically against its declared gradient and curvature."""

from shsvl_ros.errors import InputError
from shsvl_ros.scenario.model import Scenario
from shsvl_ros.scenario.sections.user_objective import users_code


def spot_check(scenario: Scenario, name: str | None = None) -> str | None:
    """Return the first fault in the objective of any robot, or of the one `name`d."""
    if ":" not in str(scenario.objective_type):
        return None
    from shsvl_ros.core.objectives.audit import find_fault

    for robot in (robot for robot in scenario.robots if name in (None, robot.name)):
        whose = f"{scenario.objective_type} of {robot.name}"
        with users_code(whose):
            if fault := find_fault(robot.objective):
                return f"{whose}: {fault}"
    return None


def warnings_for_run(scenario: Scenario, name: str | None = None) -> tuple[str, ...]:
    """Return the scenario's warnings, and one more if `spot_check` finds a fault."""
    try:
        fault = spot_check(scenario, name)
    except InputError as error:  # Only a warning: the run may never reach the point that failed.
        fault = str(error)
    return scenario.warnings + ((f"the answer may be wrong: {fault}",) if fault else ())
