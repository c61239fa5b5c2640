import pytest
from support.drive import beacon_of, line, rules_at

from shsvl_ros.drive.neighbors.beacon import Relay
from shsvl_ros.drive.neighbors.connectivity import (
    Connectivity,
    Link,
    nearest_in_range,
    within_range,
)
from shsvl_ros.drive.neighbors.table import NeighborTable

RULES = rules_at([0j, 4 + 0j, 2 + 0j])[0]


def listening(course, seconds=10):
    """Return r0's view after it has heard, from the origin, the robots at `course(time)`."""
    table = NeighborTable(RULES, 1)
    connectivity = Connectivity(RULES, table)
    for tick in range(1, 10 * seconds):
        for robot, position in enumerate(course(tick / 10), 1):
            table.hear(tick / 10, beacon_of(RULES, robot, position, tick, strung_out=True))
        table.update(tick / 10, RULES.names)
        connectivity.update(tick / 10, 0j)
    return connectivity


def test_a_pose_that_is_far_off_for_a_second_does_not_raise_the_range():
    assert listening(lambda now: [13 + 0j if 5.5 < now < 6.5 else 4 + 0j]).range == 4


def test_a_range_that_is_no_longer_heard_is_forgotten():
    ranges = [listening(lambda now: [9j if now < 10 else 4j], time).range for time in (20, 140)]
    assert ranges == [9, 4]


def test_a_long_link_is_kept_unless_a_third_robot_lies_between():
    assert listening(lambda _: [4 + 0j]).links(0j, 0.5) == [Link("r1", 4, 4)]
    assert listening(lambda _: [4 + 0j, 2 + 0j]).links(0j, 0.5) == []


@pytest.mark.parametrize(("missed_metres", "kept"), [(0, []), (1, ["r1"])])
def test_a_long_link_is_not_kept_if_a_chain_of_shorter_ones_is_known(missed_metres, kept):
    # The robots stand round a ring, whose other links are 2.2 m and 3.2 m long.
    places = [0j, 4 + 0j, -1 + 2j, 2 + 3j, 5 + 2j]
    rules = rules_at(places)[0]
    table = NeighborTable(rules, 1)
    beacons = [beacon_of(rules, k, places[k], 1, strung_out=True) for k in range(1, 5)]
    news = {beacons[2].session: 1 + 1000 * missed_metres}
    table.hear(0.0, beacons[0])
    table.hear(0.0, beacons[1]._replace(relayed=tuple(map(Relay.of, beacons[2:])), versions=news))
    table.update(0.0, rules.names)
    links = Connectivity(rules, table).links(0j, 0.5)
    assert [link.name for link in links if link.name == "r1"] == kept


def test_a_robot_that_is_stuck_may_use_half_of_the_slack_that_is_left():
    connectivity = listening(lambda _: [4 + 0j])
    lengths = [connectivity.links(0.4 + 0j, 0.5, stuck)[0].length for stuck in (False, True)]
    assert lengths == pytest.approx([3.6, 3.8])


def test_a_route_ends_where_it_would_break_a_link():
    links = [Link("r1", 3 + 0j, 4.02)]
    assert within_range(line(0, -2), links)[-1] == pytest.approx(-1)
    assert nearest_in_range(3 + 9j, links) == pytest.approx(3 + 4.02j, abs=0.01)


def test_a_robot_is_stuck_three_seconds_after_a_link_stopped_it_until_it_moves_on():
    connectivity = listening(lambda _: [4 + 0j])
    course = [(0, 0j, True), (1, 0.01j, False), (2.9, 0j, True), (3, 0j, False), (4, 0.2j, False)]
    assert [connectivity.is_stuck(*step) for step in course] == [False, False, False, True, False]


@pytest.mark.parametrize(("relayed_for", "strung_out"), [(2, False), (30, True)])
def test_a_team_is_not_strung_out_for_one_lost_first_beacon(relayed_for, strung_out):
    table = NeighborTable(RULES, 1)
    connectivity = Connectivity(RULES, table)
    for tick in range(1, 50):
        far, near = beacon_of(RULES, 1, 4 + 0j, tick), beacon_of(RULES, 2, 2 + 0j, tick)
        relaying = near._replace(relayed=(Relay.of(far),))
        for beacon in [relaying] if tick <= relayed_for else [near, far]:
            table.hear(tick / 10, beacon)
        table.update(tick / 10, RULES.names)
        connectivity.update(tick / 10, 0j)
    assert (connectivity.out_of_range, connectivity.strung_out) == (False, strung_out)
