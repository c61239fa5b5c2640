"""The robots' own agents on a simulated network, in virtual time."""

from shsvl_ros.sim.simulation import Result, simulate

__all__ = ["Result", "simulate"]
