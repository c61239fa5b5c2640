"""Which gains a robot uses, and what is proved of them.

Gains follow from a few whole numbers, which every packet carries as its *rung*: the shape of the
team's graph, and the team's wish. Robots use them at once, and prove them over the next rounds.
A robot whose proof fails wishes for more caution. From the lowest byte up, a rung holds:

    ladder | top | gap | twist | wish | tally

A team that is too large for a proof takes its gains from the terms' ladder. Its rung is then the
place on the ladder alone; any other has 255 there.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace

from shsvl_ros.core.link import Link
from shsvl_ros.core.packet import Packet
from shsvl_ros.core.proposal import Proposal, propose
from shsvl_ros.core.shape import Shape
from shsvl_ros.core.team import Team
from shsvl_ros.core.terms import Terms
from shsvl_ros.core.tuning import Proof, Prover, Tuning
from shsvl_ros.core.update import Parameters
from shsvl_ros.core.wishes import EPOCH, LOSSES, MOST_CAUTION, Wish, wish_for

_OWN = 255
_GAINS = 2**40
"""A rung's remainder by this names its gains."""
_UNCERTIFIED = 0.99
# In rounds.
_REVIEW, _YOUNG = 8, 64
"""Links are reviewed so often; and in every second round while a team is so young."""
_CALM = 2
"""Before a proof is set up."""


class Tuner:
    """One robot's choice."""

    rung: int
    tuning: Tuning
    certified: bool
    """Whether the rate of `tuning` is proved for the team's graph."""
    proving: bool
    """Whether it may yet be."""
    rho: float
    """The rate to expect, proved or not."""

    def __init__(self, terms: Terms, team: Team) -> None:
        self._terms, self._planned = terms, terms.prover.loss if terms.prover else None
        self._own = self._agreed = self._tally = Wish()
        self._epoch = self._young = 0
        self._team = team
        self.regroup(team)

    def regroup(self, team: Team) -> None:
        """Follow the team to a new graph."""
        self._young = _YOUNG if team.robots != self._team.robots else self._young
        self._team, self._shape = team, team.shapes and team.shapes[0]
        self._refuted = 0
        self._choose()

    def matches(self, packet: Packet) -> bool:
        """Return whether `packet` was made with the gains that are in use."""
        return packet.rung % _GAINS == self.rung % _GAINS

    def step(self, number: int, packets: Mapping[int, Packet], links: Collection[Link]) -> bool:
        """Begin round `number` with teammates' `packets`. Return whether the gains have changed."""
        if number // EPOCH != self._epoch:
            self._epoch, self._agreed, self._tally = number // EPOCH, self._tally, self._own
            self._stale = True
        if self._shape is None:
            return False
        for packet in packets.values():
            if packet.rung != self.rung and (packet.round - 1) // EPOCH == self._epoch:
                self._hear(packet.rung)
        if self.proving:
            self._prove()
        self._young -= self._young > 0
        if number % (2 if self._young else _REVIEW) == 0:
            own = wish_for(links, self._own, self._planned)
            own = own.merged(Wish(caution=self._refuted))
            self._own, self._stale = own, self._stale or own != self._own
        if not self._stale:
            return False
        self._agreed, self._tally = self._agreed.merged(self._own), self._tally.merged(self._own)
        before, self.rung, self._stale = self.rung % _GAINS, self._pack(), False
        if self.rung % _GAINS != before:
            self._choose()
        return self.rung % _GAINS != before

    def _hear(self, rung: int) -> None:
        assert self._shape
        assert self._team.shapes
        kind, *steps, wish, tally = (rung % 2**48).to_bytes(6, "little")
        if kind == _OWN:
            sides = zip(steps, self._shape, self._team.shapes[1], strict=True)
            self._shape = Shape(*(high if theirs == high else ours for theirs, ours, high in sides))
            self._agreed = self._agreed.merged(self._unpack(wish))
            self._tally, self._stale = self._tally.merged(self._unpack(tally)), True

    def _pack(self) -> int:
        if self._shape is None:
            return self._team.rung
        wishes = (8 * caution + level for level, caution in (self._agreed, self._tally))
        return int.from_bytes(bytes([_OWN, *self._shape, *wishes]), "little")

    def _unpack(self, byte: int) -> Wish:
        return Wish(byte % 8 * (self._planned is None), min(byte // 8, MOST_CAUTION))

    def _choose(self) -> None:
        prover, self.rung, self._stale = self._terms.prover, self._pack(), True
        self._proof: Proof | None = None
        self._worked = -_CALM
        if prover and len(self._team.robots) == 1:
            self.tuning = _alone(prover)
            self.certified, self.proving = self.tuning.rho is not None, False
            self.rho = min(max(1 - 1 / prover.kappa, 0.5), _UNCERTIFIED)
            return
        if self._shape is None or prover is None:
            self.tuning = self._terms.tunings[self._team.rung]
            self.certified, self.proving = self._team.certified, False
            self.rho = self.tuning.rho or _UNCERTIFIED
            return
        loss = LOSSES[self._agreed.level] if self._planned is None else self._planned
        self._caution = max(self._agreed.caution, prover.caution)
        self._proposal: Proposal = propose(self._shape, prover.kappa, loss, self._caution)
        self.tuning = Tuning(self._proposal.parameters, None, prover.kappa, loss, prover.model)
        self.certified, self.proving, self.rho = False, True, self._proposal.rho

    def _prove(self) -> None:
        self._worked += 1
        if self._worked == 0 and (prover := self._terms.prover):
            self._proof = prover.start(self._proposal, self._team.graph, self.tuning.loss)
            self.proving = self._proof is not None
        elif self._proof and (rho := self._proof.after(self._worked)) is not None:
            self.proving, self.certified = False, rho < 1
            if self.certified:
                self.tuning = replace(self.tuning, rho=rho)
            else:
                self._refuted = min(self._caution + 1, MOST_CAUTION)


def _alone(prover: Prover) -> Tuning:
    """Return gradient descent, which is all that is left of the algorithm with no links."""
    rho = 1 - 1 / prover.kappa
    gains = Parameters(alpha=1.0, delta=1.0, zeta=1.0, eta=0.5)
    return Tuning(gains, rho if rho < 1 else None, prover.kappa, 1.0, prover.model)
