"""Reading and checking what the user wrote."""

from shsvl_ros.scenario.assembly import assemble
from shsvl_ros.scenario.loading import load
from shsvl_ros.scenario.model import Algorithm, RobotSpec, Scenario

__all__ = ["Algorithm", "RobotSpec", "Scenario", "assemble", "load"]
