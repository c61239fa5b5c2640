"""The link-state database: one entry for each robot, which lists the links that the robot uses.

Entries are flooded in the pages of ordinary packets, over links that may be one-way and lossy.

- Only a robot itself decides what its entry says, and the later serial wins. A robot that meets a
  winning entry in its own name writes a later one, so neither a restart nor a false entry lasts.
- A robot that hears nobody never meets that entry. So if an older entry is still being offered long
  after it was superseded, it comes from the robot itself, and the hearer gives it a later serial.
- A new entry is passed on several times. When none is new, the others take turns.
- A robot that gains a hearer sends it every entry. A robot whose teammate has long had another
  digest rewrites its own entry unchanged, which asks its in-neighbours for the same.
- An entry that has long not been upstream is forgotten, and no packet grows with the swarm.
"""

from collections.abc import Collection

from shsvl_ros.common.duplicates import DuplicateNames
from shsvl_ros.core.config import SwarmConfig
from shsvl_ros.core.graph.digraph import hops
from shsvl_ros.core.graph.view import View
from shsvl_ros.core.topology.constants import (
    DISAGREEMENT,
    ENTRY_LIFE,
    MIN_REPEATS,
    REPEATS,
    SHORT_Y,
    SUPERSEDED_LIFE,
)
from shsvl_ros.core.wire.link_state import (
    ENTRY_BYTES,
    PAGE_BYTES,
    SERIALS,
    LinkStateEntry,
    digest,
    from_pages,
    to_pages,
)
from shsvl_ros.core.wire.packet import BAD_HEADER, MAX_ROBOTS, Packet, Rejected


class LinkStateDatabase:
    """Keeps `view` up to date from the entries that the process `session` has received."""

    def __init__(
        self, config: SwarmConfig, view: View, session: int, duplicates: DuplicateNames
    ) -> None:
        self.view, self._robot = view, view.robot
        self.entries = {view.robot: LinkStateEntry(config.listed[view.robot], session)}
        """The entries, by key."""
        self.disagrees = False
        """Whether a teammate has had another view for longer than news takes to spread."""
        self._config, self._duplicates = config, duplicates
        self._repeats = max(int(REPEATS * config.forget), MIN_REPEATS)
        self._uptime = self._round = 0  # The rounds since the start, and the swarm's round number.
        self._sends_left: dict[int, int] = {}
        self._digests: dict[int, int] = {}
        self._digest = self._rounds_differing = self._next_entry = 0
        self._unreachable_since: dict[int, int] = {}
        self._superseded: dict[int, tuple[tuple[int, ...], int]] = {}  # Its links, and since when.
        self._stale = True

    def read(self, sender: int, packet: Packet) -> bool:
        """Merge the entries in `sender`'s newest packet, and return whether its digest changed."""
        if packet.pages:
            if (entries := from_pages(packet.pages)) is None:
                raise Rejected(BAD_HEADER)
            for entry in entries:
                self._merge(entry)
        before, self._digests[sender] = self._digests.get(sender), packet.first_page
        return before != packet.first_page

    def update(self, used: tuple[int, ...], number: int, team: Collection[int]) -> None:
        """Count round `number`, in which the robot uses the links from `used` and is in `team`."""
        own, view, forget = self.entries[self._robot], self.view, self._config.forget
        skipped, self._round = number > self._round + 1, number
        view.age, self._uptime = view.age + 1, self._uptime + 1
        differs = any(j in team and self._digests.get(j) != self._digest for j in used)
        incomplete = len(view.hears) < len(view.hops)
        rounds = self._rounds_differing = self._rounds_differing + 1 if differs or incomplete else 0
        self.disagrees = differs and min(rounds, view.age) >= DISAGREEMENT * forget
        asking = rounds and rounds % (DISAGREEMENT * forget) == 0
        if asking or skipped or own.hears != used:
            self._originate(own._replace(hears=used), own)
        if self._stale:
            self._stale, everyone = False, {key: e.hears for key, e in self.entries.items()}
            hears = {key: everyone[key] for key in hops(everyone, self._robot) if key in everyone}
            if hears != view.hears:
                view.replace(hears)
                self._digest = digest(hears.items())
        if self._uptime % forget == 0:
            self._forget_unreachable(used)

    def write(self) -> tuple[int, tuple[int, ...]]:
        """Return the digest, with as many new entries as fit, or every second round an old one."""
        chosen: list[LinkStateEntry] = []
        room = ENTRY_BYTES - PAGE_BYTES * max(self._config.codec.dimension - SHORT_Y, 0)
        for key in sorted(self._sends_left, key=self._sends_left.__getitem__, reverse=True):
            if (room := room - self.entries[key].size) < 0 and chosen:
                break
            chosen.append(self.entries[key])
            self._sends_left[key] -= 1
            if not self._sends_left[key]:
                del self._sends_left[key]
        if not chosen and self._uptime % 2:
            upstream = list(self.view.hears)
            self._next_entry = (self._next_entry + 1) % len(upstream)
            chosen.append(self.entries[upstream[self._next_entry]])
        return self._digest, to_pages(tuple(chosen)) if chosen else ()

    def _merge(self, entry: LinkStateEntry) -> None:
        key, own = self._config.key(entry.name), self._robot
        known = None if key is None else self.entries.get(key)
        if key is None or known == entry or key in entry.hears:
            return
        if known is None and len(self.entries) >= MAX_ROBOTS:
            return
        if known and not entry.replaces(known):
            self._sends_left.setdefault(key, 1)  # The sender has not heard of the newer entry.
            if key != own and entry.hears != known.hears:
                self._note_superseded(key, entry, known)
        elif known and key == own:
            if entry.session != known.session:
                self._duplicates.dispute(self._uptime, ENTRY_LIFE * self._config.forget)
            self._originate(known, entry)
        else:
            asks = known is not None and known.hears == entry.hears
            if own in entry.hears and (asks or not known or own not in known.hears):
                for upstream in self.view.hears:  # They are sent once fewer, so that news is first.
                    left = self._sends_left.get(upstream, 0)
                    self._sends_left[upstream] = max(left, self._repeats - 1)
            self._install(key, entry)

    def _note_superseded(self, key: int, entry: LinkStateEntry, known: LinkStateEntry) -> None:
        """Let an older `entry` win over the `known` one, once it has been offered for too long."""
        offered, since = self._superseded.setdefault(key, (entry.hears, self._uptime))
        if offered != entry.hears:
            self._superseded[key] = entry.hears, self._uptime
        elif self._uptime - since >= SUPERSEDED_LIFE * self._config.forget:
            self._install(key, entry._replace(serial=(known.serial + 1) % SERIALS))

    def _originate(self, entry: LinkStateEntry, rival: LinkStateEntry) -> None:
        """Write this robot's own entry, with a serial that beats `rival`.

        The serial is the round where it can be, because a restarted robot soon learns that again.
        It must also beat the last entry, or serials that wrap round could win in a circle.
        """
        timely = entry._replace(serial=self._round % SERIALS)
        rivals = rival, self.entries[self._robot]
        if not all(timely.serial != each.serial and timely.replaces(each) for each in rivals):
            timely = entry._replace(serial=(rival.serial + 1) % SERIALS)
        self._install(self._robot, timely)

    def _install(self, key: int, entry: LinkStateEntry) -> None:
        known = self.entries.get(key)
        if known is None or known.hears != entry.hears:
            self._stale = True
            self._superseded.pop(key, None)
        self.entries[key], self._sends_left[key] = entry, self._repeats

    def _forget_unreachable(self, used: tuple[int, ...]) -> None:
        unreachable, before = self.entries.keys() - self.view.hears.keys(), self._unreachable_since
        self._unreachable_since = {}
        for key in unreachable:
            since = before.get(key, self._uptime)
            if self._uptime - since < ENTRY_LIFE * self._config.forget:
                self._unreachable_since[key] = since
            else:
                del self.entries[key]
                self._sends_left.pop(key, None)
                self._superseded.pop(key, None)
        self._digests = {j: self._digests[j] for j in used if j in self._digests}
