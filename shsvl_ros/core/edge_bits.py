"""The view of a graph that the scenario fixes, kept by gossip that needs no version numbers.

It is one bit for each of the graph's edges. A robot knows its own in-links. Any other robot's it
takes from the in-neighbour that is nearest to that robot. So what is one hop away is right after
one packet, then what is two hops away, and so on.
"""

from collections.abc import Sequence

from shsvl_ros.core.packet import PAGE_BITS, Packet
from shsvl_ros.core.terms import Terms
from shsvl_ros.core.view import View

_QUIET_PAGES = 3
"""How many pages a packet carries when there is no news. They take turns."""


class EdgeBits(View):
    """One robot's view, and its in-neighbours' latest."""

    def __init__(self, terms: Terms, robot: int) -> None:
        super().__init__(robot)
        self._terms, self._page_count = terms, terms.codec.page_count
        self._pages = (0,) * self._page_count
        self._bits = self._turn = 0
        self._reports: dict[int, dict[int, int]] = {j: {} for j in terms.graph.hears[robot]}
        self._used: Sequence[int] = ()
        self._stale = False

    def read(self, sender: int, packet: Packet) -> bool:
        """Note the pages in `sender`'s newest packet, and return whether its view has changed."""
        report, changed = self._reports[sender], False
        for number, page in enumerate(packet.pages, packet.first_page):
            if report.get(number % self._page_count) != page:
                report[number % self._page_count] = page
                self._stale = changed = True
        return changed

    def update(self, used: Sequence[int], number: int) -> None:
        """Count a round, in which the links from the robots `used` are in use."""
        self.age += 1
        if not self._stale and used == self._used:
            return
        for sender in set(self._used) - set(used):
            self._reports[sender].clear()
        self._used, self._stale = used, False
        bits, hears = self._merge([j for j in used if len(self._reports[j]) == self._page_count])
        if bits != self._bits:
            self._become(hears)
            self._bits, mask = bits, (1 << PAGE_BITS) - 1
            self._pages = tuple(bits >> k * PAGE_BITS & mask for k in range(self._page_count))

    def write(self) -> tuple[int, tuple[int, ...]]:
        """Return the next packet's first page number and pages: all of them while there is news."""
        if self._page_count <= _QUIET_PAGES or self.age < self._terms.forget:
            return 0, self._pages
        self._turn = (self._turn + _QUIET_PAGES) % self._page_count
        numbers = range(self._turn, self._turn + _QUIET_PAGES)
        return self._turn, tuple(self._pages[k % self._page_count] for k in numbers)

    def _merge(self, senders: list[int]) -> tuple[int, dict[int, tuple[int, ...]]]:
        """Search breadth first from here, believing on each branch the neighbour at its root."""
        first, graph = self._terms.first_edge, self._terms.graph.hears
        bits = sum(1 << first[self.robot] + graph[self.robot].index(j) for j in senders)
        hears = {self.robot: tuple(senders)}
        queue = [
            (j, sum(page << k * PAGE_BITS for k, page in self._reports[j].items())) for j in senders
        ]
        seen = {self.robot, *senders}
        for robot, report in queue:
            heard, every = graph[robot], (1 << len(graph[robot])) - 1
            row = report >> first[robot] & every
            if row != every:
                heard = tuple(j for k, j in enumerate(heard) if row >> k & 1)
            bits, hears[robot] = bits | row << first[robot], heard
            for sender in heard:
                if sender not in seen:
                    seen.add(sender)
                    queue.append((sender, report))
        return bits, hears
