"""What every robot of a swarm knows beforehand, and must agree on."""

import math
import zlib
from dataclasses import astuple, dataclass
from functools import cached_property
from itertools import accumulate

from shsvl_ros.core.graph import Graph
from shsvl_ros.core.packet import PAGE_BITS, Codec
from shsvl_ros.core.tuning import Tuning

_FALSE_DROP = 1e-9


@dataclass(frozen=True, eq=False)
class Terms:
    """The swarm's shared terms. They say nothing of any robot's objective but a bound on L."""

    names: tuple[str, ...]
    graph: Graph
    tunings: tuple[Tuning, ...]
    lipschitz: float
    dimension: int
    rate: float = 20.0
    forget: int = 20
    """The paper's forgetting factor q: the fewest silent rounds after which a link is dropped."""

    @cached_property
    def first_edge(self) -> tuple[int, ...]:
        """Where each robot's in-links start among the graph's edges, and where the last end."""
        return (0, *accumulate(map(len, self.graph.hears)))

    @cached_property
    def codec(self) -> Codec:
        """The wire format, with a fingerprint of all that would move the optimum if it differed."""
        numbers = [n for tuning in self.tunings for n in astuple(tuning.parameters)]
        numbers += [self.lipschitz, self.dimension, self.graph.weight or 0]
        text = repr((self.names, self.graph.hears, [float(n) for n in numbers]))
        page_count = max(math.ceil(self.first_edge[-1] / PAGE_BITS), 1)
        return Codec(zlib.crc32(text.encode()), self.dimension, page_count)


def patience(loss_after_loss: float) -> int:
    """Return the run of lost packets that a live link reaches once in a billion runs.

    >>> patience(0.3)
    18
    """
    return math.ceil(math.log(_FALSE_DROP) / math.log(min(max(loss_after_loss, 0.01), 0.95)))
