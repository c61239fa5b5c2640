"""The rows of `links.csv`, from what robots say of their links."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from shsvl_ros.scenario.model import Scenario

_STEP = 0.03
"""By which a link's loss must have changed for a new row."""


class Heard(NamedTuple):
    """One robot's measured loss from each that it hears, and those whose links it uses."""

    losses: Mapping[str, float]
    used: Sequence[str]


class LinkLog:
    """A link that is not heard has a loss of 1. So a robot that dies is silent in a replay."""

    def __init__(self) -> None:
        self._written: dict[str, dict[str, float]] = {}

    def rows(
        self, scenario: Scenario, reports: Mapping[str, Heard]
    ) -> Iterator[tuple[str, str, float]]:
        """Yield the sender, the hearer and the loss of each link that has changed."""
        names = scenario.names
        graph = dict(zip(names, scenario.graph.hears, strict=False))
        for hearer, heard in reports.items():
            written = self._written.setdefault(hearer, {})
            senders = reports if scenario.max_in_degree else [names[j] for j in graph[hearer]]
            for sender in dict.fromkeys((*senders, *written)):
                loss, last = round(heard.losses.get(sender, 1.0), 3), written.get(sender, -1.0)
                if sender != hearer and (abs(loss - last) >= _STEP or (loss == 1) != (last == 1)):
                    written[sender] = loss
                    yield sender, hearer, loss
