"""Seeded faults, added to the packets that reach one robot."""

from bisect import bisect_right, insort
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from operator import itemgetter
from random import Random
from typing import Generic, TypeVar

from shsvl_ros.common.settings import setting
from shsvl_ros.faults.loss_trace import LossTrace

Item = TypeVar("Item")
_ARRIVAL = itemgetter(0)


@dataclass(frozen=True)
class Network:
    """Faults added on top of the real network's own."""

    loss: float = setting(0.0, "Share of packets lost.", minimum=0, maximum=1)
    model: str = setting(
        "edgewise",
        "Which packets are lost: each by itself, a whole round at once, or in bursts on each link.",
        choices=("edgewise", "synchronous", "burst"),
    )
    burst: float = setting(4.0, "Mean length of a burst, in packets.", minimum=1, maximum=1000)
    delay: float = setting(0.0, "One-way delay, in seconds.", minimum=0, maximum=60)
    jitter: float = setting(
        0.0, "Each delay varies by up to this many seconds either way.", minimum=0, maximum=60
    )
    duplicate: float = setting(0.0, "Share of packets that come twice.", minimum=0, maximum=1)
    links: str | None = setting(None, "A CSV file of each link's own loss over time.")
    range: float | None = setting(None, "Metres beyond which nothing is heard.", above=0)

    @property
    def longest_delay(self) -> float:
        """The most seconds by which a packet is delayed."""
        return self.delay + self.jitter

    def chances(self, loss: float) -> tuple[float, float]:
        """Return a link's chance of losing a packet after a delivered one, and after a lost one.

        Bursts follow a two-state Markov chain (the Gilbert model) whose overall loss is `loss`.
        Their mean length is `burst`, or longer if so high a loss needs that.
        """
        if self.model != "burst" or not 0 < loss < 1:
            return loss, loss
        ends = min(1 / self.burst, (1 - loss) / loss)
        return ends * loss / (1 - loss), 1 - ends


class Channel(Generic[Item]):
    """Loses, delays and duplicates the packets that reach the robot whose key is `robot`.

    `loss` and `network` may be reassigned. Channels with different `name`s draw independent random
    numbers. For a sender that is in `traces`, its trace replaces `loss`.
    """

    def __init__(
        self,
        network: Network,
        seed: int,
        robot: int,
        name: str = "link",
        traces: Mapping[int, LossTrace] | None = None,
    ) -> None:
        self.loss, self.traces = network.loss, traces or {}
        self.network, self._seed, self._stream = network, seed, f"{seed} {name} {robot}"
        self._random: dict[int, Random] = {}
        self._lost_last: dict[int, bool] = {}
        self._in_flight: list[tuple[float, int, Item]] = []  # In the order of arrival.

    def put(self, now: float, sender: int, packet: Item, number: int) -> None:
        """Start `packet` on its way in round `number`, unless it is lost."""
        network = self.network
        if (random := self._random.get(sender)) is None:
            random = self._random[sender] = Random(f"{self._stream} {sender}")
        loss = self.traces[sender].at(now, self.loss) if sender in self.traces else self.loss
        if network.model == "edgewise":
            if random.random() < loss:
                return
        elif self._loses(random, sender, number, loss):
            return
        if network.duplicate and random.random() < network.duplicate:
            self._launch(now, random, sender, packet)
        self._launch(now, random, sender, packet)

    def keep(self, senders: Collection[int]) -> None:
        """Forget every link but those from `senders`."""
        self._random = {j: random for j, random in self._random.items() if j in senders}
        self._lost_last = {j: lost for j, lost in self._lost_last.items() if j in senders}

    def take(self, now: float) -> list[tuple[float, int, Item]]:
        """Return (arrival time, sender, packet) for each packet that has arrived by `now`."""
        flying = self._in_flight
        if not flying or flying[-1][0] <= now:
            self._in_flight = []
            return flying
        count = bisect_right(flying, now, key=_ARRIVAL)
        self._in_flight = flying[count:]
        return flying[:count]

    def _launch(self, now: float, random: Random, sender: int, packet: Item) -> None:
        delay, jitter, flying = self.network.delay, self.network.jitter, self._in_flight
        arrival = now + (max(delay + random.uniform(-jitter, jitter), 0.0) if jitter else delay)
        if flying and arrival < flying[-1][0]:
            insort(flying, (arrival, sender, packet), key=_ARRIVAL)
        else:
            flying.append((arrival, sender, packet))

    def _loses(self, random: Random, sender: int, number: int, loss: float) -> bool:
        if self.network.model == "synchronous":  # All robots draw the same number in a round.
            random = Random(f"{self._seed} round {number}")
        chance = self.network.chances(loss)[self._lost_last.get(sender, False)]
        self._lost_last[sender] = random.random() < chance
        return self._lost_last[sender]
