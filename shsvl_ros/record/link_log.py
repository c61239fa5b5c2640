"""The rows of `links.csv`, from what robots say of their links."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from shsvl_ros.scenario.model import Scenario

_MIN_CHANGE = 0.03
"""The change in a link's loss that gets a new row. Smaller ones are mostly measurement noise."""


class LinkReport(NamedTuple):
    """One robot's measured loss from each sender, and the senders whose links it uses, by name."""

    losses: Mapping[str, float]
    used: Sequence[str]


class LinkLog:
    """Logs changes in each link's loss. An unheard link has loss 1, so a replay shows deaths."""

    def __init__(self) -> None:
        self._written: dict[str, dict[str, float]] = {}

    def rows(
        self, scenario: Scenario, reports: Mapping[str, LinkReport]
    ) -> Iterator[tuple[str, str, float]]:
        """Yield the sender, the hearer and the loss of each link that has changed."""
        names = scenario.names
        graph = dict(zip(names, scenario.graph.hears, strict=False))
        for hearer, heard in reports.items():
            written = self._written.setdefault(hearer, {})
            senders = reports if scenario.max_in_degree else [names[j] for j in graph[hearer]]
            for sender in dict.fromkeys((*senders, *written)):
                loss, last = round(heard.losses.get(sender, 1.0), 3), written.get(sender, -1.0)
                if sender != hearer and (
                    abs(loss - last) >= _MIN_CHANGE or (loss == 1) != (last == 1)
                ):
                    written[sender] = loss
                    yield sender, hearer, loss
