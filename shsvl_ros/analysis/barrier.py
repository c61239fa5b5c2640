"""The best rate on any graph of a given σ, by a barrier method on the paper's small inequality.

The unknowns are ρ², a 3 by 3 Lyapunov matrix, two multipliers and, when tuning, the four gains.
They multiply one another, which a semidefinite solver would need bisection and a simplex search
to get round. Newton's method moves them all at once, does not mind that they differ by many
orders of magnitude when σ is near 1, and never leaves the feasible set.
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

# A point is ρ², the Lyapunov matrix's upper triangle, the multipliers and the gains.
_LYAPUNOV = np.array([[1, 2, 3], [2, 4, 5], [3, 5, 6]])
_MULTIPLIERS = [7, 8]
_GAINS = 9
_SIZE = np.array([0, 1, 0, 0, 1, 0, 1, 1, 1, 0, 0, 0, 0])
"""The inequality is homogeneous. Paying for this sum keeps the point from running off."""
_SMALLEST_GAP = 1e-9
_NEWTON_STEPS = 200
_CENTRED = 0.005
"""A step that earns less than this is not worth taking."""
_PULL = 12.0
"""The first weight on the rate, against a weight of 1 on each eigenvalue of the slack."""
_LARGEST_DELTA = 1.25
"""The rate is nearly flat along a ridge on which delta grows and zeta vanishes."""
_LENGTHS = 2.0 ** np.arange(3, -9, -1)[:, None]


@dataclass(frozen=True)
class Barrier:
    """The inequalities for `conditions`, and the search for a point inside them."""

    conditions: Conditions
    lighter: bool = False
    """Whether to prove no loss too. The inequality is affine in loss, so all between follows."""

    def certify(self, parameters: Parameters, tolerance: float) -> Certificate | None:
        """Return the best certificate for `parameters`, to the relative `tolerance` in 1 - ρ."""
        gains = np.array(astuple(parameters))
        small = 0.01 / (1 + gains @ gains) ** 2  # then any gains hold at a slow enough "rate"
        point = np.array([100 / small, small, 0, 0, small, 0, small, 1, 3, *gains])
        ceiling = 2 * point[0]
        while point[0] >= 1:  # lower a ceiling on ρ² until 1 is passed or out of reach
            point = self._centre(point, _GAINS, ceiling, _PULL)
            room = ceiling - point[0]
            if room < _SMALLEST_GAP or point[0] - 3 * room > 1:
                return None
            ceiling = point[0] + room / 4
        return self._descend(point, _GAINS, tolerance)

    def tune(self, tolerance: float) -> Certificate | None:
        """Return the best gains, starting from ones so timid that they are certified."""
        mixed, heard = 1 - (self.conditions.sigma or 0.0), 1 - self.conditions.loss
        timid = Parameters(0.05 * mixed * heard**2, 0.5, 0.5 * heard, 0.1 * mixed * heard)
        start = self.certify(timid, 1.0)
        return start and self.improve(start, tolerance)

    def improve(self, start: Certificate, tolerance: float) -> Certificate | None:
        """Move the gains too, from a certificate for these conditions or for a larger σ."""
        upper = start.lyapunov[np.triu_indices(3)]
        point = np.array([start.rho**2, *upper, *start.multipliers, *astuple(start.parameters)])
        if start.conditions.sigma and self.conditions.sigma:
            point[_MULTIPLIERS[1]] *= (self.conditions.sigma / start.conditions.sigma) ** 2
        return self._descend(point, len(point), tolerance)

    def _descend(self, point: Array, free: int, tolerance: float) -> Certificate | None:
        """Follow the central path, pulling ever harder on ρ², and keep the last that checks."""
        best, pull = None, _PULL
        while True:
            point = self._centre(point, free, 1.0, pull)
            certificate = self._certificate(point)
            if certificate.check():
                best = certificate
            if pull * tolerance * certificate.rho > 3 or pull > 1e9:
                return best
            pull *= 4

    def _slack(self, points: Array, tuning: bool) -> Array:
        """Return, for each point, one block-diagonal matrix that must be positive definite."""
        columns = points.T[..., None, None]
        decay, multipliers, gains = columns[0], columns[_MULTIPLIERS], Parameters(*columns[_GAINS:])
        lyapunov, system = points[:, _LYAPUNOV], build(gains, self.conditions)
        losses = sorted({self.conditions.loss, 0.0 if self.lighter else self.conditions.loss})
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

    def _centre(self, point: Array, free: int, ceiling: float, pull: float) -> Array:
        """Minimise size - pull log(ceiling - ρ²) - log det slack over the first `free` entries."""
        axes = np.eye(len(point))[:free]
        slack_at = partial(self._slack, tuning=free > _GAINS)
        for _ in range(_NEWTON_STEPS):
            probed = slack_at(point + 1e-40j * axes)  # the imaginary parts are derivatives
            slack = probed[0].real
            try:
                whiten = np.linalg.inv(np.linalg.cholesky(slack))
            except np.linalg.LinAlgError:  # rounding has used up the slack
                break
            slopes = whiten @ (probed.imag * 1e40) @ whiten.T
            room = ceiling - point[0]
            gradient = axes @ _SIZE + axes[:, 0] * pull / room - np.einsum("kii->k", slopes)
            jacobian = np.column_stack([axes[:, 0] * pull**0.5 / room, slopes.reshape(free, -1)])
            scale = np.linalg.norm(jacobian, axis=1)
            inverse = np.linalg.pinv(jacobian / scale[:, None], 1e-13) / scale
            newton = inverse @ gradient
            if newton @ newton < 10 * _CENTRED:
                break
            step = -newton @ inverse @ axes / (1 + np.linalg.norm(newton))
            # The feasible set curves, so bend the step to cancel its own second-order term.
            ahead, behind = slack_at(point + np.array([[0.1], [-0.1]]) * step)
            curve = whiten @ ((ahead + behind) / 2 - slack) @ whiten.T / 0.1**2
            moves = _LENGTHS * step - _LENGTHS**2 * (curve.ravel() @ inverse[1:] @ axes)
            spectra = np.linalg.eigvalsh(whiten @ slack_at(point + moves) @ whiten.T)
            with np.errstate(invalid="ignore", divide="ignore"):
                earned = pull * np.log1p(-moves[:, 0] / room) + np.log(spectra).sum(axis=1)
            changes = np.nan_to_num(moves @ _SIZE - earned, nan=np.inf)
            if changes.min() > -_CENTRED:
                break
            point = point + moves[changes.argmin()]
        return point


def sweep(
    kappa: float, loss: float, sigmas: Iterable[float], tolerance: float, lighter: bool = False
) -> list[Certificate]:
    """Tune for each σ, in rising order. Each search starts from the answer for the next larger."""
    results: list[Certificate] = []
    for sigma in sorted(sigmas, reverse=True):
        barrier = Barrier(Conditions(kappa, sigma, loss=loss), lighter)
        if found := barrier.improve(results[0], tolerance) if results else barrier.tune(tolerance):
            results.insert(0, found)
    return results
