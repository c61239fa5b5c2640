"""Other distributed methods, for comparison in the lock-step simulator.

SVL, NIDS and gradient tracking have no rule for a lost packet. Here they reuse the last message, as
the paper does for SVL. That breaks the conserved sum on which their exactness relies. Step sizes
are in units of 1/L.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shsvl_ros.analysis.lockstep import Costs, Links, Quadratics
from shsvl_ros.common.arrays import Array
from shsvl_ros.core.graph.balancing import reverse_edges
from shsvl_ros.errors import InputError


class SvlDesign(NamedTuple):
    """SVL's two free gains, and its worst-case rate without loss."""

    alpha: float
    beta: float
    rho: float


def design_svl(kappa: float, sigma: float) -> SvlDesign:
    """Return the design of Sundararajan, Van Scoy and Lessard (2020), for κ > 1.

    For a rate ρ and a gain β they give the largest σ in closed form. This bisects on ρ.
    """

    def widest(rho: float) -> tuple[float, float]:
        """Return the largest σ² at which SVL has the rate `rho`, and the β that achieves it."""
        eta, spare = 1 + rho - kappa * (1 - rho), 1 - rho**2
        beta = np.linspace(spare, (1 - rho) * (kappa + 1) / 2, 4001)[1:-1]
        first = (beta - spare) / (beta - 1 + rho)
        second = (2 - eta - 2 * beta) / (2 * rho**2 * beta - spare * eta)
        blend = (2 * rho**2 + eta) * beta
        third = (blend - spare * eta) / ((1 + rho) * (eta - 2 * eta * rho + 2 * rho**2) - blend)
        squares = rho**2 * first * second * third
        return float(squares.max()), float(beta[squares.argmax()])

    fast, slow = (kappa - 1) / (kappa + 1), 1.0
    while slow - fast > 1e-9:
        rho = (fast + slow) / 2
        fast, slow = (fast, rho) if widest(rho)[0] >= sigma**2 else (rho, slow)
    return SvlDesign(kappa * (1 - slow), widest(slow)[1], slow)


def svl(alpha: float, beta: float, costs: Costs, links: Links) -> Iterator[Array]:
    """Run SVL: the paper's template with delta = 1 and gamma = 1 + beta."""
    w1, w2 = costs.guess, np.zeros_like(costs.guess)
    held = links.at_hearers(w1)
    for lost in links.losses():
        held = links.deliver(w1, lost, held)
        v = links.laplacian(w1, held)
        x = w1 - v
        w1 = w1 + beta * w2 - alpha / costs.lipschitz * costs.gradient(x) - (1 + beta) * v
        w2 = w2 - v
        yield x


def nids(alpha: float, mixing: float, costs: Costs, links: Links) -> Iterator[Array]:
    """Run NIDS, with the matrix I - `mixing` times the Laplacian; a half is the usual choice."""
    x = z = costs.guess
    correction, held = np.zeros_like(x), links.at_hearers(z)
    for lost in links.losses():
        z = x - alpha / costs.lipschitz * costs.gradient(x) - correction
        held = links.deliver(z, lost, held)
        v = mixing * links.laplacian(z, held)
        x, correction = z - v, correction + v
        yield x


def gradient_tracking(alpha: float, mixing: float, costs: Costs, links: Links) -> Iterator[Array]:
    """Run DIGing, with the matrix I - `mixing` times the Laplacian. A packet has two vectors."""
    x = costs.guess
    gradient = tracked = costs.gradient(x)
    held = links.at_hearers(np.hstack([x, tracked]))
    for lost in links.losses():
        packet = np.hstack([x, tracked])
        held = links.deliver(packet, lost, held)
        mixed_x, mixed_tracked = np.hsplit(packet - mixing * links.laplacian(packet, held), 2)
        x, previous = mixed_x - alpha / costs.lipschitz * tracked, gradient
        gradient = costs.gradient(x)
        tracked = mixed_tracked + gradient - previous
        yield x


def relaxed_admm(
    penalty: float, relaxation: float, costs: Quadratics, links: Links
) -> Iterator[Array]:
    """Run relaxed ADMM, which skips an edge's update when its packet is lost and stays exact.

    It needs two-way links and each cost's exact minimiser, and sends each neighbour its own vector.
    """
    hearers, senders = links.graph.edges
    if (reverse := reverse_edges(hearers, senders)) is None:
        raise InputError("relaxed ADMM needs every link to run both ways")
    penalty *= costs.lipschitz
    curvature = costs.weights + penalty * np.bincount(hearers, minlength=links.graph.size)[:, None]
    z = penalty * links.at_hearers(costs.guess)
    for lost in links.losses():
        x = (costs.weights * costs.anchors + links.total(z)) / curvature
        message = (2 * penalty * links.at_hearers(x) - z)[reverse]
        z = np.where(lost[:, None], z, z + relaxation * (message - z))
        yield x
