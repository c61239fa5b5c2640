"""The Python API. None of it needs ROS, and every other module is private."""

from shsvl_ros.analysis import Certificate, Conditions, certify, tune
from shsvl_ros.core.graph.digraph import Graph
from shsvl_ros.core.graph.named_graphs import complete, cycle, grid, lattice, line, ring, star
from shsvl_ros.core.objectives import (
    Anchored,
    Formation,
    Huber,
    LeastSquares,
    Logistic,
    MatrixRendezvous,
    Objective,
    Rendezvous,
    central_optimum,
    polynomial_features,
)
from shsvl_ros.core.shsvl.update import Parameters
from shsvl_ros.errors import InputError
from shsvl_ros.faults.channel import Network
from shsvl_ros.faults.events import Event
from shsvl_ros.robot.peer import Peer
from shsvl_ros.scenario import Algorithm, Scenario, assemble, load
from shsvl_ros.sim import Result, simulate

__all__ = [
    "Algorithm",
    "Anchored",
    "Certificate",
    "Conditions",
    "Event",
    "Formation",
    "Graph",
    "Huber",
    "InputError",
    "LeastSquares",
    "Logistic",
    "MatrixRendezvous",
    "Network",
    "Objective",
    "Parameters",
    "Peer",
    "Rendezvous",
    "Result",
    "Scenario",
    "assemble",
    "central_optimum",
    "certify",
    "complete",
    "cycle",
    "grid",
    "lattice",
    "line",
    "load",
    "polynomial_features",
    "ring",
    "simulate",
    "star",
    "tune",
]
