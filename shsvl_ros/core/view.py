"""Each robot's view of which links are up, kept by gossip that needs no version numbers.

A view is one bit for each edge of the scenario's graph. A robot knows its own in-links. Any other
robot's it takes from the in-neighbour that is nearest to that robot. So what is one hop away is
right after one packet, then what is two hops away, and so on: whatever the views held before, they
end true for every robot upstream, and therefore equal within a strongly connected component.
"""

from collections.abc import Iterable

from shsvl_ros.core.packet import PAGE_BITS, Packet
from shsvl_ros.core.terms import Terms

_QUIET_PAGES = 3
"""How many pages a packet carries when there is no news. They take turns."""


class View:
    """One robot's view, and its in-neighbours' latest."""

    def __init__(self, terms: Terms, robot: int) -> None:
        self.bits = 0
        self.age = 0
        """Rounds since `bits` changed."""
        self._terms, self._robot = terms, robot
        self._page_count = terms.codec.page_count
        self._pages = (0,) * self._page_count
        self._turn = 0
        self._reports: dict[int, dict[int, int]] = {j: {} for j in terms.graph.hears[robot]}
        self._up: tuple[int, ...] = ()
        self._stale = False

    def read(self, sender: int, packet: Packet) -> None:
        """Note the pages in `sender`'s newest packet."""
        report = self._reports[sender]
        for number, page in enumerate(packet.pages, packet.first_page):
            if report.get(number % self._page_count) != page:
                report[number % self._page_count] = page
                self._stale = True

    def update(self, up: Iterable[int]) -> None:
        """Count a round, in which the in-links from the robots in `up` are up."""
        self.age += 1
        up = tuple(up)
        if not self._stale and up == self._up:
            return
        for sender in set(self._up) - set(up):
            self._reports[sender].clear()
        self._up, self._stale = up, False
        bits = self._merge([j for j in up if len(self._reports[j]) == self._page_count])
        if bits != self.bits:
            self.bits, self.age = bits, 0
            mask = (1 << PAGE_BITS) - 1
            self._pages = tuple(bits >> k * PAGE_BITS & mask for k in range(self._page_count))

    def write(self) -> tuple[int, tuple[int, ...]]:
        """Return the next packet's first page number and pages: all of them while there is news."""
        if self._page_count <= _QUIET_PAGES or self.age < self._terms.forget:
            return 0, self._pages
        self._turn = (self._turn + _QUIET_PAGES) % self._page_count
        numbers = range(self._turn, self._turn + _QUIET_PAGES)
        return self._turn, tuple(self._pages[k % self._page_count] for k in numbers)

    def _merge(self, senders: list[int]) -> int:
        """Search breadth first from here, believing on each branch the neighbour at its root."""
        first, candidates = self._terms.first_edge, self._terms.graph.hears[self._robot]
        bits = sum(1 << first[self._robot] + candidates.index(j) for j in senders)
        queue = [
            (j, sum(page << k * PAGE_BITS for k, page in self._reports[j].items())) for j in senders
        ]
        seen = {self._robot, *senders}
        for robot, report in queue:
            bits |= report & ((1 << first[robot + 1]) - (1 << first[robot]))
            for sender in heard(self._terms, report, robot):
                if sender not in seen:
                    seen.add(sender)
                    queue.append((sender, report))
        return bits


def heard(terms: Terms, bits: int, robot: int) -> tuple[int, ...]:
    """Return the robots that `robot` hears, according to the view `bits`."""
    candidates = terms.graph.hears[robot]
    every = (1 << len(candidates)) - 1
    row = bits >> terms.first_edge[robot] & every
    return (
        candidates if row == every else tuple(j for k, j in enumerate(candidates) if row >> k & 1)
    )
