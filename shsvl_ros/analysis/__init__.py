"""Certificates, tuning, and lock-step studies.

>>> conditions = Conditions(kappa=10, sigma=0.562, loss=0.3)
>>> best = tune(conditions)
>>> round(best.rho, 2), best.check()
(0.96, True)
>>> certify(best.parameters, Conditions(kappa=10, sigma=0.562, loss=0.6)) is None
True
"""

from shsvl_ros.analysis.certificate import Certificate
from shsvl_ros.analysis.conditions import Conditions
from shsvl_ros.analysis.rates import certify, tune

__all__ = ["Certificate", "Conditions", "certify", "tune"]
