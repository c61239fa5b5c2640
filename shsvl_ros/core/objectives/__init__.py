"""The robots' costs."""

from shsvl_ros.core.objectives.base import Anchored, Objective
from shsvl_ros.core.objectives.rendezvous import Rendezvous

__all__ = ["Anchored", "Objective", "Rendezvous"]
