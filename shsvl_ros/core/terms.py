"""What every robot of a swarm knows beforehand, and must agree on."""

import math
import zlib
from dataclasses import astuple, dataclass
from functools import cached_property
from itertools import accumulate

from shsvl_ros.core.encoding import PLAIN, Encoding
from shsvl_ros.core.graph import Graph
from shsvl_ros.core.packet import LEDGER_PAGES, LEDGER_VERSION, PAGE_BITS, Codec
from shsvl_ros.core.proposal import LARGEST_KAPPA, LAWS
from shsvl_ros.core.tuning import Prover, Tuning

_FALSE_DROP = 1e-9


@dataclass(frozen=True, eq=False)
class Terms:
    """The swarm's shared terms. They say nothing of any robot's objective but a bound on L."""

    names: tuple[str, ...]
    graph: Graph
    tunings: tuple[Tuning, ...]
    """A ladder, fastest first. A team that no `prover` takes uses the first rung that covers it."""
    lipschitz: float
    dimension: int
    rate: float = 20.0
    forget: int = 20
    """The paper's forgetting factor q: the fewest silent rounds after which a link is dropped."""
    most_heard: int = 0
    """Robots pick up to this many in-neighbours, and `graph` binds nobody. At 0, it does."""
    open: bool = False
    """Whether robots may join that are not among `names`."""
    encoding: Encoding = PLAIN
    prover: Prover | None = None

    def key(self, name: str) -> int | None:
        """Return the number by which all robots know `name`, or None if it cannot be one of them.

        That is its place in the list, or, where robots may have different lists, a checksum.
        """
        return checksum(name) if self.open else self._numbers.get(name)

    @cached_property
    def keys(self) -> tuple[int, ...]:
        """The key of each of `names`."""
        return tuple(map(checksum, self.names) if self.open else range(len(self.names)))

    @cached_property
    def listed(self) -> dict[int, str]:
        """Each of `names`, by key."""
        return dict(zip(self.keys, self.names, strict=True))

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.names)}

    @cached_property
    def first_edge(self) -> tuple[int, ...]:
        """Where each robot's in-links start among the graph's edges, and where the last end."""
        return (0, *accumulate(map(len, self.graph.hears)))

    @cached_property
    def codec(self) -> Codec:
        """The wire format, with a fingerprint of all that would move the optimum if it differed."""
        numbers = [n for tuning in self.tunings for n in astuple(tuning.parameters)]
        numbers += [self.lipschitz, self.dimension, self.graph.weight or 0]
        gains = [*map(float, numbers), *self.encoding.signature]
        if prover := self.prover:
            gains += [min(prover.kappa, LARGEST_KAPPA), prover.loss, prover.caution, LAWS]
        size = self.encoding.size(self.dimension)
        if self.most_heard:
            fingerprint = checksum(repr((() if self.open else self.names, gains)))
            return Codec(fingerprint, size, LEDGER_PAGES, LEDGER_VERSION)
        fingerprint = checksum(repr((self.names, self.graph.hears, gains)))
        return Codec(fingerprint, size, max(-(-self.first_edge[-1] // PAGE_BITS), 1))


def checksum(text: str) -> int:
    """Return the CRC-32 of `text`."""
    return zlib.crc32(text.encode(errors="replace"))


def patience(loss_after_loss: float) -> int:
    """Return the run of lost packets that a live link reaches once in a billion runs.

    >>> patience(0.3)
    18
    """
    return math.ceil(math.log(_FALSE_DROP) / math.log(min(max(loss_after_loss, 0.01), 0.95)))
