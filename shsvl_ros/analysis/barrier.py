"""The best rate on any graph of a given σ, by a barrier method on the paper's small inequality.

The unknowns are ρ², a 3 by 3 Lyapunov matrix, two multipliers and, when tuning, the four gains. The
inequality has products of these, so a semidefinite solver would need a bisection and a simplex
search around it. Newton's method moves all the unknowns at once, copes with their very different
magnitudes when σ is near 1, and never leaves the feasible set.
"""

from collections.abc import Iterable
from dataclasses import astuple, dataclass
from functools import partial

import numpy as np

from shsvl_ros.analysis.certificate import Certificate
from shsvl_ros.analysis.conditions import Conditions
from shsvl_ros.analysis.system import build, consensus_factors
from shsvl_ros.common.arrays import Array
from shsvl_ros.core.shsvl.update import Parameters

# Indices into a point: [ρ², the Lyapunov matrix's upper triangle, two multipliers, four gains].
_LYAPUNOV = np.array([[1, 2, 3], [2, 4, 5], [3, 5, 6]])
_MULTIPLIERS = [7, 8]
_GAINS = 9
_NORM_WEIGHTS = np.array([0, 1, 0, 0, 1, 0, 1, 1, 1, 0, 0, 0, 0])
"""Selects the Lyapunov matrix's trace and the multipliers from a point. The inequality is
homogeneous in them, so their sum is penalised to keep the point bounded."""
_SMALLEST_GAP = 1e-9
"""The search for a feasible point gives up when ρ² is this close to its ceiling."""
_NEWTON_STEPS = 200
"""The most Newton steps in one centring, which bounds the time if it does not converge."""
_MIN_DECREASE = 0.005
"""Centring ends when the best step lowers the barrier function by less than this."""
_FIRST_RATE_WEIGHT = 12.0
"""The first weight on the rate in the barrier function. Each eigenvalue of the slack has 1."""
_WEIGHT_GROWTH, _MAX_RATE_WEIGHT = 4, 1e9
"""The factor on that weight after each centring, and the weight at which the search ends even if
the tolerance has not been met."""
_LARGEST_DELTA = 1.25
"""An upper bound on delta in tuning. Without it the search would drift along a ridge of nearly
equal rates, on which delta grows and zeta vanishes."""
_STEP_LENGTHS = 2.0 ** np.arange(3, -9, -1)[:, None]
"""The multiples of the damped Newton step that the line search tries, from 8 down to 1/256."""


@dataclass(frozen=True)
class Barrier:
    """The inequalities for `conditions`, and the search for a point inside them."""

    conditions: Conditions
    covers_lower_loss: bool = False
    """Whether the certificate must also hold at zero loss. The inequality is affine in the loss, so
    it then holds for every loss from 0 to `conditions.loss`."""

    def certify(self, parameters: Parameters, tolerance: float) -> Certificate | None:
        """Return the best certificate for `parameters`, to the relative `tolerance` in 1 - ρ."""
        gains = np.array(astuple(parameters))
        # With so small a Lyapunov matrix and so large a ρ², the start is feasible for any gains.
        small = 0.01 / (1 + gains @ gains) ** 2
        point = np.array([100 / small, small, 0, 0, small, 0, small, 1, 3, *gains])
        ceiling = 2 * point[0]
        while point[0] >= 1:  # Lower a ceiling on ρ² until ρ² < 1, or that is out of reach.
            point = self._centre(point, _GAINS, ceiling, _FIRST_RATE_WEIGHT)
            room = ceiling - point[0]
            if room < _SMALLEST_GAP or point[0] - 3 * room > 1:
                return None
            ceiling = point[0] + room / 4
        return self._descend(point, _GAINS, tolerance)

    def tune(self, tolerance: float) -> Certificate | None:
        """Return the certificate of the best gains, starting from small, feasible ones."""
        mixed, heard = 1 - (self.conditions.sigma or 0.0), 1 - self.conditions.loss
        timid = Parameters(0.05 * mixed * heard**2, 0.5, 0.5 * heard, 0.1 * mixed * heard)
        start = self.certify(timid, 1.0)
        return start and self.improve(start, tolerance)

    def improve(self, start: Certificate, tolerance: float) -> Certificate | None:
        """Optimize the gains from `start`, a certificate for this σ or a larger one."""
        upper = start.lyapunov[np.triu_indices(3)]
        point = np.array([start.rho**2, *upper, *start.multipliers, *astuple(start.parameters)])
        if start.conditions.sigma and self.conditions.sigma:
            point[_MULTIPLIERS[1]] *= (self.conditions.sigma / start.conditions.sigma) ** 2
        return self._descend(point, len(point), tolerance)

    def _descend(self, point: Array, free: int, tolerance: float) -> Certificate | None:
        """Follow the central path, and return the last certificate on it that passes its check."""
        best, rate_weight = None, _FIRST_RATE_WEIGHT
        while True:
            point = self._centre(point, free, 1.0, rate_weight)
            certificate = self._certificate(point)
            if certificate.check():
                best = certificate
            if rate_weight * tolerance * certificate.rho > 3 or rate_weight > _MAX_RATE_WEIGHT:
                return best
            rate_weight *= _WEIGHT_GROWTH

    def _slack(self, points: Array, tuning: bool) -> Array:
        """Return, for each point, one block-diagonal matrix that must be positive definite."""
        columns = points.T[..., None, None]
        decay, multipliers, gains = columns[0], columns[_MULTIPLIERS], Parameters(*columns[_GAINS:])
        lyapunov, system = points[:, _LYAPUNOV], build(gains, self.conditions)
        losses = sorted(
            {self.conditions.loss, 0.0 if self.covers_lower_loss else self.conditions.loss}
        )
        blocks = [-system.inequality(loss, lyapunov, multipliers, decay) for loss in losses]
        slowest, fastest = consensus_factors(gains.alpha, self.conditions.kappa)
        rho = np.where(decay.real > 0, decay, 0) ** 0.5
        blocks += [rho - slowest, rho + fastest, lyapunov]
        if tuning:
            blocks += [np.multiply(gains.delta, _LARGEST_DELTA - gains.delta)]
        ends = np.cumsum([block.shape[-1] for block in blocks]).tolist()
        slack = np.zeros((len(points), ends[-1], ends[-1]), points.dtype)
        for block, first, last in zip(blocks, [0, *ends], ends, strict=False):
            slack[:, first:last, first:last] = block
        return slack

    def _certificate(self, point: Array) -> Certificate:
        values = point.tolist()
        gains, multipliers = Parameters(*values[_GAINS:]), tuple(values[i] for i in _MULTIPLIERS)
        return Certificate(gains, self.conditions, values[0] ** 0.5, point[_LYAPUNOV], multipliers)

    def _centre(self, point: Array, free: int, ceiling: float, rate_weight: float) -> Array:
        """Minimise the barrier function over the first `free` entries of `point`.

        With P for the Lyapunov matrix, the function is
        trace(P) + sum(multipliers) - rate_weight × log(ceiling - ρ²) - log det(slack).
        """
        axes = np.eye(len(point))[:free]
        slack_at = partial(self._slack, tuning=free > _GAINS)
        for _ in range(_NEWTON_STEPS):
            probed = slack_at(point + 1e-40j * axes)  # Complex-step differentiation.
            slack = probed[0].real
            try:
                whiten = np.linalg.inv(np.linalg.cholesky(slack))
            except np.linalg.LinAlgError:  # Rounding has made the slack indefinite.
                break
            slopes = whiten @ (probed.imag * 1e40) @ whiten.T
            room = ceiling - point[0]
            gradient = (
                axes @ _NORM_WEIGHTS + axes[:, 0] * rate_weight / room - np.einsum("kii->k", slopes)
            )
            jacobian = np.column_stack(
                [axes[:, 0] * rate_weight**0.5 / room, slopes.reshape(free, -1)]
            )
            scale = np.linalg.norm(jacobian, axis=1)
            inverse = np.linalg.pinv(jacobian / scale[:, None], 1e-13) / scale
            newton = inverse @ gradient
            if newton @ newton < 10 * _MIN_DECREASE:
                break
            step = -newton @ inverse @ axes / (1 + np.linalg.norm(newton))
            # The feasible set curves, so bend the step to cancel its own second-order term.
            ahead, behind = slack_at(point + np.array([[0.1], [-0.1]]) * step)
            curve = whiten @ ((ahead + behind) / 2 - slack) @ whiten.T / 0.1**2
            moves = _STEP_LENGTHS * step - _STEP_LENGTHS**2 * (curve.ravel() @ inverse[1:] @ axes)
            spectra = np.linalg.eigvalsh(whiten @ slack_at(point + moves) @ whiten.T)
            with np.errstate(invalid="ignore", divide="ignore"):
                earned = rate_weight * np.log1p(-moves[:, 0] / room) + np.log(spectra).sum(axis=1)
            changes = np.nan_to_num(moves @ _NORM_WEIGHTS - earned, nan=np.inf)
            if changes.min() > -_MIN_DECREASE:
                break
            point = point + moves[changes.argmin()]
        return point


def sweep(
    kappa: float,
    loss: float,
    sigmas: Iterable[float],
    tolerance: float,
    covers_lower_loss: bool = False,
) -> list[Certificate]:
    """Return tuned certificates in rising order of σ, leaving out any σ that has none.

    The largest σ is tuned first, and each result is the starting point for the next smaller σ.
    """
    results: list[Certificate] = []
    for sigma in sorted(sigmas, reverse=True):
        barrier = Barrier(Conditions(kappa, sigma, loss=loss), covers_lower_loss)
        if found := barrier.improve(results[0], tolerance) if results else barrier.tune(tolerance):
            results.insert(0, found)
    return results
