"""Certificates, tuning, and lock-step studies.

>>> from shsvl_ros import Conditions, certify, tune
>>> conditions = Conditions(kappa=10, sigma=0.562, loss=0.3)
>>> best = tune(conditions)
>>> round(best.rho, 2), best.check()
(0.96, True)
>>> certify(best.parameters, Conditions(kappa=10, sigma=0.562, loss=0.6)) is None
True
"""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = ["Certificate", "Conditions", "certify", "tune"]

if TYPE_CHECKING:
    from shsvl_ros.analysis.certificate import Certificate
    from shsvl_ros.analysis.conditions import Conditions
    from shsvl_ros.analysis.rates import certify, tune
else:

    def __getattr__(name: str) -> object:  # so that a robot loads none of the solver
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.rates"), name)
