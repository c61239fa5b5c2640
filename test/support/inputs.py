"""Helpers for the tests of scenarios and data files."""

from pathlib import Path

import pytest

from shsvl_ros.errors import InputError
from shsvl_ros.scenario import load

ROOT = Path(__file__).resolve().parents[2]
CONFIG = ROOT / "config"


def write(folder, text, name="swarm.yaml", encoding="utf-8"):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.encode(encoding))
    return path


def refusal(source=None, **overrides):
    """Return the message with which `load` refuses this."""
    with pytest.raises(InputError) as caught:
        load(source, **overrides)
    return str(caught.value)


def essence(scenario):
    """Return all that a scenario says, in a form that can be compared."""
    robots = [
        {**vars(robot), "objective": robot.objective.gradient(robot.objective.guess() * 0).tolist()}
        for robot in scenario.robots
    ]
    return {**vars(scenario), "robots": robots, "path": None}
