from functools import partial

import numpy as np
import pytest
from support.drive import beacon_of, line, rules_at

from shsvl_ros.drive.neighbors.beacon import Beacon, Relay
from shsvl_ros.drive.neighbors.table import NeighborTable

RULES = rules_at([0j, 5 + 0j, None])[0]
beacon = partial(beacon_of, RULES)


@pytest.fixture
def table():
    return NeighborTable(RULES, session=1)


def positions(table):
    return {complex(region.points[0]) for region in table.regions()}


def test_a_robot_never_heard_stands_at_its_start(table):
    assert (positions(table), table.never_heard()) == ({5}, ["r1", "r2"])


def test_a_robot_that_falls_silent_keeps_the_region_that_it_announced(table):
    table.hear(0.0, beacon(1, 4 + 0j, path=line(4, 4.5), margin=0.05))
    table.update(1e6, ())
    (region,) = table.regions(near=5 + 0j, reach=0.4)
    assert (region.points[-1], region.radius) == (4.5, pytest.approx(0.2))
    assert "r1" in table.silent(1e6)


@pytest.mark.parametrize(
    ("team", "margin", "room", "radius"),
    [
        ({"r1"}, 0.0, 0.0, 0.19),
        ({"r1"}, 0.01, 0.02, 0.19),
        ({"r1"}, 0.05, 0.0, 0.2),
        ({"r1"}, 0.01, 0.1, 0.26),
        ((), 0.0, 0.0, 0.15),
    ],
)
def test_only_a_teammate_gets_a_berth_and_other_room_counts_towards_it(
    table, team, margin, room, radius
):
    table.hear(0.0, beacon(1, 4 + 0j, margin=margin))
    table.update(0.0, team)
    (region,) = table.regions(room=room, berth=0.04)
    assert region.radius == pytest.approx(radius)


@pytest.mark.parametrize(
    "path",
    [np.append(line(4, 3), line(3, 4 + 0.2j)), np.append(4, line(3.2, 3))],
    ids=["there and back", "with a gap"],
)
def test_a_region_is_found_if_only_a_far_part_of_its_path_is_near(table, path):
    table.hear(0.0, beacon(1, 4 + 0j, path=path))
    assert len(table.regions(near=2.8 + 0j, reach=0.2)) == 1


def test_a_region_widens_by_the_versions_that_were_missed_until_they_are_relayed(table):
    table.hear(0.0, beacon(1, 4 + 0j, 100))
    table.hear(9.0, beacon(2, 9j, versions={11: 400}))
    assert table.regions()[0].radius == pytest.approx(0.15 + 0.3)
    assert table.lagging(9.0)
    relay = Relay.of(beacon(1, 3.8 + 0j, 400))
    table.hear(9.1, beacon(2, 9j, 2, versions={11: 400}, relayed=(relay,)))
    assert (table.regions()[0].points[0], table.regions()[0].radius) == (3.8, pytest.approx(0.15))
    assert not table.lagging(9.1)


def test_a_robot_that_knows_of_an_unknown_one_acknowledges_nothing(table):
    table.hear(0.0, beacon(1, 4 + 0j, versions={1: 7, 12: 3}))
    assert (table.neighbors[11].acknowledged, table.lagging(0.0)) == (0, True)
    relay = Relay.of(beacon(2, 9j, 3))
    table.hear(0.1, beacon(1, 4 + 0j, 2, versions={1: 7, 12: 3}, relayed=(relay,)))
    assert table.neighbors[11].acknowledged == 7


@pytest.mark.parametrize(("version", "is_news"), [(99, False), (100, False), (101, True)])
def test_a_relay_is_decoded_only_if_it_is_newer_than_the_beacon_that_is_held(
    table, version, is_news
):
    table.hear(0.0, beacon(1, 4 + 0j, 100))
    relay = Relay.of(beacon(1, 3 + 0j, version))
    table.hear(0.1, beacon(2, 9j, relayed=(relay,)))
    assert table.neighbors[11].beacon.position == (3 if is_news else 4)
    assert ("beacon" in vars(relay)) == is_news


def test_beacons_are_relayed_only_while_someone_asks(table):
    table.hear(0.0, beacon(1, 4 + 0j))
    assert table.relays(0.0) == ()
    table.hear(0.0, beacon(2, 9j, lagging=True))
    assert {relay.beacon.name for relay in table.relays(0.1)} == {"r1", "r2"}
    assert table.relays(5.0) == ()


def test_a_beacon_that_was_overtaken_is_no_news(table):
    table.hear(1.0, beacon(1, 3 + 0j, 9))
    table.hear(1.1, beacon(1, 4 + 0j, 8))
    assert positions(table) == {3}


def test_an_untested_pose_far_from_its_start_leaves_both_spots_taken(table):
    table.hear(0.0, beacon(1, 3 + 0j, maybe_at_start=True))
    assert positions(table) == {3, 5}
    table.hear(0.1, beacon(1, 3 + 0j, 2))
    assert positions(table) == {3}


def test_a_restart_is_no_twin_and_leaves_no_ghost(table):
    table.hear(0.0, beacon(1, 4 + 0j))
    for now in range(1, 12):
        table.hear(now, beacon(1, 3 + 0j, now, session=77))
        table.update(now, ())
        assert list(table.complaints(now)) == []
    assert positions(table) == {3}


def test_a_restarted_robot_does_not_take_its_own_old_beacon_for_a_twin(table):
    table.hear(0.0, beacon(1, 4 + 0j, relayed=(Relay.of(beacon(0, 0j, 50)),), versions={10: 50}))
    table.update(0.0, ())
    assert not table.has_duplicate(0.0)
    table.hear(0.1, beacon(1, 4 + 0j, 2, versions={10: 51}))
    table.update(0.1, ())
    assert table.has_duplicate(0.1)


def test_a_robot_of_another_release_is_named_and_given_room_to_move(table):
    table.hear(0.0, Beacon(1, 4 + 0j, still=False, session=1, mobile=False))
    assert list(table.complaints(0.0)) == ["hears robot number 2 from another release of shsvl_ros"]
    assert table.regions()[0].radius == pytest.approx(0.15 + 0.5 * (0.8 + 0.5))


def test_a_flood_of_strangers_takes_bounded_room_and_pushes_no_teammate_out(table):
    table.hear(0.0, beacon(1, 4 + 0j))
    for k in range(1000):
        table.hear(k / 1000, beacon(0, 9j, name=f"stranger_{k}", session=1000 + k, radius=0.4))
    assert 4 in positions(table)
    assert len(table.regions()) < 100
    assert table.regions()[-1].radius == 0.4


def test_a_robot_that_has_just_become_known_is_relayed_first_and_then_takes_its_turn():
    rules = rules_at([complex(k) for k in range(11)])[0]
    table = NeighborTable(rules, session=10)

    def relayed(now):
        table.hear(now, beacon_of(rules, 1, 1 + 0j, lagging=True))
        return {relay.beacon.robot for relay in table.relays(now)}

    for k in range(1, 10):
        table.hear(0.0, beacon_of(rules, k, complex(k)))
    for now in range(20):
        relayed(now)
    table.hear(20.0, beacon_of(rules, 10, 10 + 0j))
    assert all(10 in relayed(now) for now in (20, 21, 22))
    assert set().union(*map(relayed, (23, 24, 25, 26))) == set(range(1, 11))


def test_a_robot_whose_beacons_come_only_through_relays_is_out_of_range(table):
    table.hear(0.0, beacon(2, 9j))
    for version in range(2, 2 + RULES.repeats):
        assert table.in_range(table.neighbors[12])
        relayed = Relay.of(beacon(2, 9j, version))
        table.hear(version / 10, beacon(1, 4j, version, versions={12: version}, relayed=(relayed,)))
    assert not table.in_range(table.neighbors[12])
