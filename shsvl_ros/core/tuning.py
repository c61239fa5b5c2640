"""Parameters, together with what is proved of them."""

from dataclasses import dataclass

from shsvl_ros.core.update import Parameters


@dataclass(frozen=True)
class Tuning:
    """Parameters certified to converge at rate `rho`, for condition ratios up to `kappa`.

    A swarm carries a ladder of these, fastest first. Its robots all know the live graph, and all
    use the first rung that covers it, or the last when none does.
    """

    parameters: Parameters
    rho: float | None
    """The mean-square rate per round; None when nothing is certified."""
    kappa: float
    loss: float
    model: str = "synchronous"
    """The loss model that the rate is for: `synchronous` or `edgewise`."""
    sigma: float | None = None
    """The rate holds on any balanced graph with at most this σ. When None, it holds on the
    scenario's own graph with up to `absent` robots gone and all the others' links up."""
    absent: int = 0
