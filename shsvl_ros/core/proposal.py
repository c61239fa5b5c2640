"""Gains that should be nearly the fastest for a graph. Nothing rests on that: each is then proved.

Three of the gains are power laws in what `LAWS` lists. Two trade-offs give the rest:

- The costs pull at the rate alpha / κ, and the links at gap · eta · zeta / alpha. So alpha is
  about the root of their product, up to a ceiling.
- On one-way links a disagreement turns as it fades, and swings ever wider unless eta is small.

The exponents were fitted to lock-step runs on 400 graphs; docs/tuning.md says how.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

from shsvl_ros.core.shape import Shape
from shsvl_ros.core.update import Parameters

LARGEST_KAPPA = 1000.0
"""A larger κ gets the gains for this one."""
LAWS = (
    # a factor, and the powers of: the share of packets heard, gap, 1 + twist, and exp(1 / √κ)
    (0.978, -0.01, 0.01, 0.10, 0.02),  # delta, times top
    (1.43, -0.09, -0.06, 0.06, -0.04),  # zeta
    (0.742, 1.14, -0.04, -0.57, 0.14),  # eta, times top, on two-way links
    (1.61, -0.10, 0.29, 0.08, 0.16),  # alpha's ceiling
    (1.49, -0.41, -0.01, 0.24, 0.04),  # alpha, where the two pulls balance
    (0.39, -0.76, 0.16, 0.73, 0.42),  # how readily a disagreement swings
)
_BALANCE, _KAPPA_POWER, _TWIST_POWER = 0.44, 0.36, 1.41
_BACK_OFF = Parameters(alpha=0.8, delta=1.0, zeta=0.85, eta=0.65)


@dataclass(frozen=True)
class Proposal:
    """`rho` is the rate that they should have, roughly."""

    parameters: Parameters
    rho: float


@lru_cache(maxsize=16)
def propose(shape: Shape, kappa: float, loss: float, caution: int = 0) -> Proposal:
    """Return gains for this much edgewise loss, and slower ones for each step of `caution`."""
    kappa, heard = min(kappa, LARGEST_KAPPA), 1 - loss
    facts = heard, shape.gap, 1 + shape.twist, math.exp(kappa**-0.5)
    delta, zeta, eta, ceiling, balance, swing = (
        factor * math.prod(fact**power for fact, power in zip(facts, powers, strict=True))
        for factor, *powers in LAWS
    )
    alpha = _lesser(ceiling, balance * (kappa * shape.gap * eta * zeta) ** _BALANCE)
    if shape.twist:
        eta = _lesser(
            eta, alpha * delta / (swing * shape.twist**_TWIST_POWER * kappa**_KAPPA_POWER)
        )
    alpha *= _BACK_OFF.alpha**caution
    zeta *= _BACK_OFF.zeta**caution
    eta *= _BACK_OFF.eta**caution
    slowness = kappa / alpha + alpha / (shape.gap * eta * zeta) + 1 / heard
    return Proposal(Parameters(alpha, delta / shape.top, zeta, eta / shape.top), 1 - 1 / slowness)


def _lesser(one: float, other: float) -> float:
    """Return the lesser, with the corner rounded off."""
    return 1 / math.hypot(1 / one, 1 / other)
