"""The entries and the hellos of robots that pick their own links."""

from dataclasses import replace
from random import Random

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy.sparse.csgraph import connected_components
from support.agents import config_for

from shsvl_ros.common.duplicates import DuplicateNames
from shsvl_ros.core.graph.named_graphs import lattice
from shsvl_ros.core.graph.team import team_of
from shsvl_ros.core.graph.view import View
from shsvl_ros.core.topology.link_state_database import LinkStateDatabase
from shsvl_ros.core.wire import call, hello, packet
from shsvl_ros.core.wire.hello import Hello
from shsvl_ros.core.wire.link_state import LinkStateEntry, from_pages, to_pages
from shsvl_ros.core.wire.packet import Packet, Rejected
from shsvl_ros.scenario.fragmentation import fragments

words = st.integers(0, 2**32 - 1)
names = st.text("az_09", max_size=99).map("r".__add__)
rows = st.sets(words, max_size=10).map(lambda keys: tuple(sorted(keys)))
entries = st.builds(LinkStateEntry, names, words, words, rows, st.integers(0, 2**16 - 1))
shorts, metres = st.integers(1, 2**16 - 1), st.floats(-1e8, 1e8)
places = st.none() | st.builds(complex, metres, metres)
hellos = st.builds(Hello, names, words, words, shorts, shorts, st.booleans(), places)


class Gossip:
    def __init__(self, size, seed=0):
        self.config = replace(config_for(lattice(size)), max_in_degree=10, forget=10)
        self.dice, self.round = Random(seed), 0
        self.teams, self.duplicates = {}, {}
        self.databases = [self.fresh(i) for i in range(size)]
        self.longest = 0

    def fresh(self, robot):
        session = self.dice.getrandbits(32)
        self.teams[robot] = (robot,)
        self.duplicates[robot] = DuplicateNames(f"r{robot}", session, 20, 20, disputes=3)
        return LinkStateDatabase(self.config, View(robot), session, self.duplicates[robot])

    def run(self, hears, rounds, loss=0.3):
        for _ in range(rounds):
            self.round += 1
            sent = [
                Packet(0, 0, 0, 1, *database.write(), np.zeros(2)) for database in self.databases
            ]
            self.longest = max(self.longest, *(len(packet.pages) for packet in sent))
            for i, (database, senders) in enumerate(zip(self.databases, hears, strict=True)):
                for j in senders:
                    if self.dice.random() >= loss:
                        database.read(j, sent[j])
                database.update(tuple(senders), self.round, self.teams[i])
                if not database.view.age:
                    self.teams[i] = team_of(database.view.hears, i).robots

    def check(self, hears):
        adjacency = np.array([[j in row for j in range(len(hears))] for row in hears])
        labels = connected_components(adjacency, connection="strong")[1]
        for i, database in enumerate(self.databases):
            team = np.flatnonzero(labels == labels[i]).tolist()
            assert list(self.teams[i]) == team
            assert [database.view.hears[j] for j in team] == [tuple(hears[j]) for j in team]
            assert not (database.disagrees or self.duplicates[i].names(self.round))


@given(st.lists(entries, max_size=5))
def test_entries_survive_the_wire(some):
    pages = to_pages(tuple(some))
    assert max(pages, default=0) < 2**52
    assert from_pages(pages) == tuple(some)


@given(entries, st.integers(0, 40), st.integers(0, 2**52 - 1), st.integers(0, 40))
def test_spoilt_pages_are_refused_or_sound(entry, at, page, length):
    pages = list(to_pages((entry,)))
    pages[at % len(pages)] = page
    for found in from_pages(tuple(pages[:length])) or ():
        assert from_pages(to_pages((found,))) == (found,)
        assert found.name.isidentifier()


def test_a_packet_with_unsound_entries_is_rejected():
    with pytest.raises(Rejected, match="bad header"):
        Gossip(2).databases[0].read(1, Packet(0, 0, 0, 1, 0, (2**50,), np.zeros(2)))


@given(hellos, st.integers(0, 150), st.binary(max_size=4), st.integers(0, 150))
def test_a_hello_survives_the_wire_and_a_spoilt_one_is_refused_or_sound(sent, at, junk, length):
    payload = hello.encode(sent)
    assert hello.decode(payload) == sent
    if found := hello.decode((payload[:at] + junk + payload[at + len(junk) :])[:length]):
        assert hello.decode(hello.encode(found)) == found
        assert found.period > 0


@given(st.integers(2, 8), st.integers(0, 10**6), st.floats(0.1, 0.6), st.lists(entries, max_size=4))
@example(
    5, 2442, 0.375, [LinkStateEntry("r", 0, serial, (), 0) for serial in (0, 0, 17)]
)  # of a deaf robot
@example(
    5, 2443, 0.4375, [LinkStateEntry(n, 0, s, (), 0) for n, s in (("r", 0), ("r0", 17), ("r", 0))]
)
@pytest.mark.slow
def test_views_end_true_after_other_graphs_restarts_and_lies(size, seed, density, lies):
    gossip = Gossip(size, seed)
    dice, everyone = gossip.dice, range(size)
    for rounds in (15, 300):
        hears = [[j for j in everyone if j != i and dice.random() < density] for i in everyone]
        gossip.databases[0] = gossip.fresh(0)
        for lie in lies:
            about = dice.randrange(size)
            row = tuple(j for j in everyone if j != about and dice.random() < 0.5)
            pages = to_pages((lie._replace(name=f"r{about}", hears=row), lie))
            dice.choice(gossip.databases).read(0, Packet(0, 0, 0, 1, 0, pages, np.zeros(2)))
        gossip.run(hears, rounds)
    gossip.check(hears)


def test_an_entry_that_is_not_upstream_lasts_as_long_each_time_that_it_is_learned():
    gossip, lives = Gossip(3), []
    database, stray = gossip.databases[0], to_pages((LinkStateEntry("r2", 0, 5, (1,)),))
    for _ in range(2):
        database.read(1, Packet(0, 0, 0, 1, 0, stray, np.zeros(2)))
        began = gossip.round
        while 2 in database.entries and gossip.round < 1000:
            gossip.run([[], [], []], 1)
        lives.append(gossip.round - began)
    # A sweep comes every 10 rounds. The first finds the entry, which then lasts for 20 more sweeps.
    assert lives == [210, 210]


def test_serials_that_beat_each_other_in_a_circle_do_not_last():
    gossip, hears = Gossip(4), [[1, 2], [0], [3], [1]]
    gossip.run(hears, 20)
    for robot, serial in [(1, 10**9), *((k, n * 10**9) for k in (2, 3) for n in (1, 3))]:
        pages = to_pages((LinkStateEntry("r0", 0, serial, (1, 2)),))
        gossip.databases[robot].read(0, Packet(0, 0, 0, 1, 0, pages, np.zeros(2)))
    gossip.run(hears, 300)
    gossip.check(hears)


@pytest.mark.slow
def test_a_large_database_spreads_in_packets_of_one_frame_and_then_falls_quiet():
    gossip, hears = Gossip(60), lattice(60).hears
    gossip.run(hears, 80)
    gossip.check(hears)
    assert fragments(packet.FIELDS + call.FIELDS + gossip.longest + 2) == 1
    gossip.longest = 0
    gossip.run(hears, 10)
    assert gossip.longest <= 7  # one entry: 12 bytes, a name and six keys
