from itertools import count

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.drive import beacon_of, rules_at

from shsvl_ros.drive.neighbors.beacon import Relay
from shsvl_ros.drive.neighbors.quorum import Quorum, majority_value
from shsvl_ros.drive.neighbors.table import NeighborTable


class Voter:
    """Robot r0 of `size`, unless another `number` is given. Its session is 1."""

    def __init__(self, size, number=0, **settings):
        self.rules = rules_at([complex(k) for k in range(size)], **settings)[number]
        self.table, self._clock = NeighborTable(self.rules, 1), count(1)
        self.quorum, self.now = Quorum(self.rules, self.table), 0.0

    def hears(self, robots, **details):
        for robot in robots:
            self.table.hear(
                self.now, beacon_of(self.rules, robot, 0j, next(self._clock), **details)
            )

    def lives(self, team, heard=None, seconds=3, **details):
        """Spend some seconds in `team`, and return whether it may then drive."""
        names = frozenset(f"r{k}" for k in team)
        for _ in range(2 * seconds):
            self.now += 0.5
            self.hears(set(team if heard is None else heard) - {self.rules.index}, **details)
            self.table.update(self.now, names)
            self.quorum.update(self.now, names, ())
        return not self.quorum.fenced

    @property
    def acknowledged(self):
        self.table.update(self.now, self.table.team)
        return self.quorum.acknowledged(self.now)[0]


@given(st.sets(st.sampled_from("abcdefg"), min_size=1), st.sets(st.sampled_from("abcdefg")))
def test_exactly_one_side_of_any_cut_is_a_majority(voters, side):
    sides = (dict.fromkeys(part, 1) for part in (side, voters - side))
    assert sum(majority_value(part, voters) for part in sides) == 1


def test_a_team_may_lose_its_robots_one_by_one_but_not_most_at_once():
    gradual, sudden = Voter(5), Voter(5)
    assert all(gradual.lives(range(size)) for size in (5, 4, 3, 2))
    assert sudden.lives(range(5))
    assert not sudden.lives(range(2), seconds=60)
    assert sudden.quorum.missing == ["r2", "r3", "r4"]
    assert sudden.lives(range(5))


def test_a_tie_goes_to_the_side_with_the_first_name():
    assert (Voter(4, 0).lives([0, 1]), Voter(4, 2).lives([2, 3])) == (True, False)


def test_a_team_that_still_lists_silent_robots_does_not_become_the_membership():
    voter = Voter(7)
    assert voter.lives(range(7))
    assert voter.lives(range(5), heard=range(3))
    assert not voter.lives(range(3))


def test_robots_that_said_goodbye_are_not_counted():
    voter = Voter(5)
    voter.lives(range(5))
    voter.hears([2, 3, 4], goodbye=True)
    assert voter.lives(range(2))


def test_on_split_drive_lets_a_minority_go_on():
    voter = Voter(5, 1, on_split="drive")
    assert voter.lives(range(2))
    voter.hears([0], versions={1: 9})
    assert voter.acknowledged == 9


@pytest.mark.parametrize(("team", "fenced"), [(range(2), False), (range(3), True)])
def test_a_teammate_with_a_later_membership_decides(team, fenced):
    assert Voter(5).lives(team, epoch=3, fenced=fenced) is not fenced


def test_a_version_is_acknowledged_once_a_majority_knows_it():
    voter = Voter(5)
    voter.lives(range(5))
    voter.hears([1], versions={1: 9})
    voter.hears([4], versions={1: 9}, fenced=True)
    assert voter.acknowledged == 0
    voter.hears([2], versions={1: 7})
    assert voter.acknowledged == 7


def test_where_the_majority_is_out_of_range_all_who_are_in_range_must_answer():
    voter = Voter(7)
    far = tuple(Relay.of(beacon_of(voter.rules, robot, 9j)) for robot in range(3, 7))
    voter.hears([1, 2], relayed=far)
    voter.hears([1], versions={1: 9})
    assert voter.acknowledged == 0
    voter.hears([2], versions={1: 8})
    assert voter.acknowledged == 8


def test_a_moving_robot_of_another_team_must_answer_by_itself():
    voter = Voter(3)
    voter.lives(range(3), versions={1: 9})
    voter.hears([1], name="stranger", session=99, versions={1: 4})
    assert voter.acknowledged == 4
