"""The view of a graph that robots pick for themselves: an entry for each, spread by gossip.

- Only a robot itself writes its entry, and the later serial wins. One that meets an entry in its
  name which would win writes a later one, so neither a restart nor a lie lasts.
- A robot that hears nobody would never meet it. So an entry that has lost, and is still being
  offered long after, comes from upstream of the winner. It is then given a later serial.
- An entry that is news is passed on a few times. When there is none, the others take turns.
- A robot that gains a hearer sends it everything. One whose teammate has long had another digest
  writes its entry again unchanged, which asks for the same.
- An entry that has long not been upstream is forgotten, and no packet grows with the swarm.
"""

from collections import deque
from collections.abc import Collection, Sequence

from shsvl_ros.core.entry import PAGE_BYTES, ROOM, SERIALS, Entry, digest, from_pages, to_pages
from shsvl_ros.core.graph import hops
from shsvl_ros.core.packet import BAD_HEADER, MAX_ROBOTS, Packet, Rejected
from shsvl_ros.core.terms import Terms
from shsvl_ros.core.view import View

# In multiples of `forget`.
_DISCORD = 3
"""For which digests may differ while news is on its way."""
_STUBBORN = 8
"""For which a losing entry may be offered while the winner is on its way."""
_KEPT = 20
"""For which an entry that is not upstream is kept, so that its echoes are not taken for news."""
_SHORT_Y = 12
"""Numbers. A longer y leaves less of an Ethernet frame for entries."""
_DISPUTES = 3
"""A restarted robot meets its old entry once. A twin's keep coming."""


class Ledger(View):
    """The entries that one robot knows, by key. `own` is its first."""

    def __init__(self, terms: Terms, robot: int, own: Entry) -> None:
        super().__init__(robot)
        self.entries = {robot: own}
        self.team: Collection[int] = ()
        """The robots that should have the same view. The agent keeps this up to date."""
        self.discord = False
        """Whether a teammate has had another view for longer than news takes."""
        self._terms, self._rounds, self._number = terms, 0, 0
        self._news: dict[int, int] = {}  # how many more times each is to be sent
        self._digests: dict[int, int] = {}
        self._digest = self._differed = self._turn = 0
        self._idle: dict[int, int] = {}  # since when each has not been upstream
        self._disputes = deque([-_KEPT * terms.forget] * _DISPUTES, maxlen=_DISPUTES)
        self._losing: dict[int, tuple[tuple[int, ...], int]] = {}  # its links, and since when
        self._stale = True

    @property
    def disputed(self) -> bool:
        """Whether another process has lately kept writing this robot's entry."""
        return self._rounds - self._disputes[0] < _KEPT * self._terms.forget

    def read(self, sender: int, packet: Packet) -> bool:
        """Note the entries in `sender`'s newest packet, and return whether its view has changed."""
        if packet.pages:
            if (entries := from_pages(packet.pages)) is None:
                raise Rejected(BAD_HEADER)
            for entry in entries:
                self._take(entry)
        before, self._digests[sender] = self._digests.get(sender), packet.first_page
        return before != packet.first_page

    def update(self, used: Sequence[int], number: int) -> None:
        """Count round `number`, in which the links from the robots `used` are in use."""
        own, forget = self.entries[self.robot], self._terms.forget
        skipped, self._number = number > self._number + 1, number
        self.age, self._rounds = self.age + 1, self._rounds + 1
        differs = any(j in self.team and self._digests.get(j) != self._digest for j in used)
        self._differed = self._differed + 1 if differs or len(self.hears) < len(self.hops) else 0
        self.discord = differs and min(self._differed, self.age) >= _DISCORD * forget
        asking = self._differed and self._differed % (_DISCORD * forget) == 0
        if asking or skipped or own.hears != tuple(used):
            self._write_own(own._replace(hears=tuple(used)), own)
        if self._stale:
            self._stale, everyone = False, {key: e.hears for key, e in self.entries.items()}
            hears = {key: everyone[key] for key in hops(everyone, self.robot) if key in everyone}
            if hears != self.hears:
                self._become(hears)
                self._digest = digest(hears.items())
        if self._rounds % forget == 0:
            self._forget_idle(used)

    def write(self) -> tuple[int, tuple[int, ...]]:
        """Return the digest, and as much news as fits; or, every other round, one old entry."""
        chosen: list[Entry] = []
        room = ROOM - PAGE_BYTES * max(self._terms.codec.dimension - _SHORT_Y, 0)
        for key in sorted(self._news, key=self._news.__getitem__, reverse=True):
            if (room := room - self.entries[key].size) < 0 and chosen:
                break
            chosen.append(self.entries[key])
            self._news[key] -= 1
            if not self._news[key]:
                del self._news[key]
        if not chosen and self._rounds % 2:
            self._turn = (self._turn + 1) % len(self.hears)
            chosen.append(self.entries[list(self.hears)[self._turn]])
        return self._digest, to_pages(tuple(chosen)) if chosen else ()

    def _take(self, entry: Entry) -> None:
        key = self._terms.key(entry.name)
        known = None if key is None else self.entries.get(key)
        if key is None or known == entry or key in entry.hears:
            return
        if known is None and len(self.entries) >= MAX_ROBOTS:
            return
        if known and not entry.replaces(known):
            self._news.setdefault(key, 1)  # the sender is behind
            if key != self.robot and entry.hears != known.hears:
                self._appeal(key, entry, known)
        elif known and key == self.robot:
            if entry.session != known.session:
                self._disputes.append(self._rounds)
            self._write_own(known, entry)
        else:
            asks = known is not None and known.hears == entry.hears
            if self.robot in entry.hears and (asks or not known or self.robot not in known.hears):
                repeats = self._repeats - 1  # after the news proper
                self._news |= {k: max(self._news.get(k, 0), repeats) for k in self.hears}
            self._file(key, entry)

    def _appeal(self, key: int, entry: Entry, known: Entry) -> None:
        offered, since = self._losing.setdefault(key, (entry.hears, self._rounds))
        if offered != entry.hears:
            self._losing[key] = entry.hears, self._rounds
        elif self._rounds - since >= _STUBBORN * self._terms.forget:
            self._file(key, entry._replace(serial=(known.serial + 1) % SERIALS))

    def _write_own(self, entry: Entry, after: Entry) -> None:
        """The round is the serial where it can be, which a restarted robot soon learns again."""
        timely = entry._replace(serial=self._number % SERIALS)
        rivals = after, self.entries[self.robot]  # beating one alone could go round in circles
        if not all(timely.serial != rival.serial and timely.replaces(rival) for rival in rivals):
            timely = entry._replace(serial=(after.serial + 1) % SERIALS)
        self._file(self.robot, timely)

    def _file(self, key: int, entry: Entry) -> None:
        known = self.entries.get(key)
        if known is None or known.hears != entry.hears:
            self._stale = True
            self._losing.pop(key, None)
        self.entries[key], self._news[key] = entry, self._repeats

    @property
    def _repeats(self) -> int:
        return max(self._terms.forget // 2, 3)

    def _forget_idle(self, used: Sequence[int]) -> None:
        idle = self.entries.keys() - self.hears.keys()
        self._idle = {key: self._idle.get(key, self._rounds) for key in idle}
        for key, since in self._idle.items():
            if self._rounds - since >= _KEPT * self._terms.forget:
                del self.entries[key]
                self._news.pop(key, None)
                self._losing.pop(key, None)
        self._digests = {j: self._digests[j] for j in used if j in self._digests}
