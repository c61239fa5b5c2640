"""The robots' costs."""

from shsvl_ros.core.objectives.base import Anchored, Objective
from shsvl_ros.core.objectives.central import central_optimum
from shsvl_ros.core.objectives.formation import Formation
from shsvl_ros.core.objectives.huber import Huber
from shsvl_ros.core.objectives.regression import LeastSquares, Logistic, polynomial_features
from shsvl_ros.core.objectives.rendezvous import MatrixRendezvous, Rendezvous

__all__ = [
    "Anchored",
    "Formation",
    "Huber",
    "LeastSquares",
    "Logistic",
    "MatrixRendezvous",
    "Objective",
    "Rendezvous",
    "central_optimum",
    "polynomial_features",
]
