"""Who can reach a robot, under a scenario's events and its radio range."""

from shsvl_ros.faults.channel import Network
from shsvl_ros.faults.events import Event, Schedule
from shsvl_ros.faults.injector import FaultInjector


def test_events_are_played_once_and_in_order_however_they_are_listed():
    early, late = Event(1.0, "leave", (2,)), Event(5.0, "join", (2,))
    schedule = Schedule([late, early])
    assert (schedule.advance(0.9), schedule.absent) == ([], set())
    assert (schedule.advance(1.0), schedule.absent) == ([early], {2})
    assert (schedule.advance(9.0), schedule.absent) == ([late], set())
    assert schedule.advance(99.0) == []


def test_a_robot_whose_first_event_is_to_join_is_away_until_then():
    injector = FaultInjector(3, Network(), [Event(2.0, "join", (3,))])
    assert injector.away
    injector.schedule.advance(2.0)
    assert not injector.away


def test_partitions_add_up_and_one_heal_ends_them_all():
    events = [Event(1, "partition", (0, 1, 2)), Event(2, "partition", (2,)), Event(3, "heal")]
    injector, reached = FaultInjector(0, Network(), events), []
    for now in range(4):
        injector.schedule.advance(now)
        reached.append([j for j in (1, 2, 3) if injector.reaches(j)])
    assert reached == [[1, 2, 3], [1, 2], [1], [1, 2, 3]]


def test_a_sender_is_out_of_range_by_its_last_known_position():
    injector = FaultInjector(0, Network(range=5.0))
    injector.positions[0] = 0j
    assert injector.reaches(1), "nothing is known against it"
    assert injector.reaches(1, 3 + 4j)
    assert not injector.reaches(1, 3 + 4.1j)
    assert not injector.reaches(1)
    injector.keep({0})
    assert injector.reaches(1)


def test_a_change_of_loss_holds_for_packets_hellos_and_beacons_alike():
    injector = FaultInjector(0, Network())
    injector.loss = 0.4
    assert [each.loss for each in (injector.packets, injector.hellos, injector.beacons)] == [
        0.4
    ] * 3
