"""No two teammates hold one slot, whatever each has heard."""

from dataclasses import replace
from itertools import combinations

from hypothesis import given, settings
from hypothesis import strategies as st
from support.drive import beacon_of, rules_at

from shsvl_ros.drive.estimate import Estimate, Meeting
from shsvl_ros.drive.neighbors.beacon import decode, encode
from shsvl_ros.drive.neighbors.slot_agreement import SlotAgreement
from shsvl_ros.drive.neighbors.table import NeighborTable

SLOTS = (-1 + 0j, 0j, 1 + 0j)
RULES = [replace(rules, slots=SLOTS) for rules in rules_at([0j, 2 + 0j, 4 + 0j])]
EVERYONE = frozenset(RULES[0].names)


class Member:
    def __init__(self, rules):
        self.rules, self.table, self.sent = rules, NeighborTable(rules, 10 + rules.index), []
        self.agreement = SlotAgreement(rules, self.table, 10 + rules.index)
        self.estimate = Estimate(team=EVERYONE, anchor=rules.starts[rules.index].position)
        self.step()

    def step(self):
        self.table.update(0.0, self.estimate.team)
        self.agreement.update(self.estimate)
        rules, claim = self.rules, self.agreement.claim
        self.sent.append(encode(beacon_of(rules, rules.index, 0j, len(self.sent), claim=claim)))

    def hear(self, other, age=0):
        self.table.hear(0.0, decode(other.sent[-1 - age % len(other.sent)]))
        self.step()

    @property
    def slot(self):
        return None if self.agreement.awaited else self.agreement.slot


def exchange(members, times=3):
    for _ in range(times):
        for one, other in combinations(members, 2):
            one.hear(other)
            other.hear(one)


robots = st.integers(0, 2)
actions = st.sampled_from(["hear", "hear", "talk", "talk", "move", "meet", "drop", "take back"])


@settings(max_examples=300)
@given(st.lists(st.tuples(actions, robots, robots, st.integers(-5, 5)), max_size=25))
def test_invariant_12_two_robots_of_one_team_never_hold_one_slot(steps):
    members = [*map(Member, RULES)]
    exchange(members)
    for action, i, j, number in steps:
        one, other = members[i], members[j]
        changes = {
            "move": {"anchor": complex(number)},
            "meet": {"anchor": complex(number), "meeting": Meeting(j, complex(number))},
            "drop": {"team": EVERYONE - {other.rules.name} | {one.rules.name}},
            "take back": {"team": EVERYONE},
        }
        one.estimate = one.estimate._replace(**changes.get(action, {}))
        one.step()
        if action == "hear" and i != j:
            one.hear(other, abs(number))
        elif action == "talk" and i != j:
            exchange([one, other], 2)
        for a, b in combinations(members, 2):
            if a.rules.name in b.estimate.team and b.rules.name in a.estimate.team:
                assert a.slot is None or a.slot != b.slot
    for member in members:
        member.estimate = member.estimate._replace(team=EVERYONE, meeting=Meeting(9, 0j))
    exchange(members)
    assert {member.slot for member in members} == {*SLOTS}


def test_a_robot_takes_no_slot_until_every_teammate_has_heard_of_its_new_anchor():
    members = west, middle, east = [*map(Member, RULES)]
    exchange(members)
    assert (west.slot, middle.slot, east.slot) == SLOTS
    west.estimate = west.estimate._replace(meeting=Meeting(1, 9 + 0j), anchor=9 + 0j)
    exchange([west, middle])
    assert (west.slot, west.agreement.awaited) == (None, ["r2"])
    exchange(members)
    assert (middle.slot, east.slot, west.slot) == SLOTS


def test_a_team_that_only_one_robot_saw_change_shares_again_from_the_same_anchors():
    members = west, middle, east = [*map(Member, RULES)]
    exchange(members)
    for team in (EVERYONE - {"r2"}, EVERYONE):
        west.estimate = west.estimate._replace(team=team, anchor=9 + 0j)
        west.step()
    assert west.slot is None
    exchange(members)
    assert (middle.slot, east.slot, west.slot) == SLOTS
