"""What keeps `met` false."""

import pytest
from support.drive import beacon_of, rules_at

from shsvl_ros.drive.estimate import Estimate
from shsvl_ros.drive.localization.belief import Belief
from shsvl_ros.drive.neighbors.arrival import Arrival
from shsvl_ros.drive.neighbors.table import NeighborTable
from shsvl_ros.drive.pose import Pose

RULES = rules_at([0j, 1 + 0j, 1j])[0]
ESTIMATE = Estimate(0j, True, frozenset(RULES.names), call=5)


def at(x):
    return Belief(Pose(x), Pose(x), 0.0, None)


def digest_for(estimate):
    arrival = Arrival(NeighborTable(RULES, 10))
    for now in (0.0, 1.0):
        arrival.update(now, True, at(0), estimate)
    return arrival.digest


def has_met(now=1.0, known=None, **of_r2):
    """Robots r0 and r1 have arrived. r2 says `of_r2`, and r1 has `known` of its version."""
    table, said = NeighborTable(RULES, 10), {"arrival": digest_for(ESTIMATE), "estimate": 0j}
    table.hear(1.0, beacon_of(RULES, 2, 1j, **said | of_r2))
    table.hear(now, beacon_of(RULES, 1, 1 + 0j, versions={12: known or 1}, **said))
    table.update(now, ESTIMATE.team)
    arrival = Arrival(table)
    for time in (now - 1, now):
        arrival.update(time, True, at(0), ESTIMATE)
    return arrival.team_has_met(now)


def test_a_team_has_met_once_all_have_arrived_although_some_beacons_are_lost():
    assert has_met()
    assert has_met(known=6)


@pytest.mark.parametrize(
    "differences",
    [
        {"arrival": 0},
        {"arrival": digest_for(ESTIMATE._replace(call=4))},
        {"arrival": digest_for(ESTIMATE._replace(team=frozenset({"r1", "r2"})))},
        {"estimate": 0.3 + 0j},
        {"known": 300},
        {"now": 20.0},
        {"name": "stranger"},
    ],
    ids=["under way", "last meeting", "other team", "elsewhere", "set off", "silent", "unheard"],
)
def test_one_teammate_keeps_it_false(differences):
    assert not has_met(**differences)


def test_a_robot_that_still_creeps_has_not_arrived():
    arrival = Arrival(NeighborTable(RULES, 10))
    for k in range(10):
        arrival.update(k / 2, True, at(0.025 * k), ESTIMATE)
        assert not arrival.digest
    for k in range(10, 13):
        arrival.update(k / 2, True, at(0.25), ESTIMATE)
    assert arrival.digest
