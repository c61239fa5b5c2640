from shsvl_ros.drive.states import State, Status, StatusMonitor


def test_a_robot_withdraws_its_complaint_only_when_it_comes_clearly_nearer_than_ever():
    monitor, complains = StatusMonitor(), []
    for now, metres in [(0, 3.0), (5, 2.86), (21, 3.2), (22, 2.8), (23, 2.75), (24, 2.7)]:
        monitor.enter(now, Status(State.DRIVING))
        monitor.note_distance(now, 0j, metres, 0.45)
        complains.append(bool(monitor.complaint(now)))
    assert complains == [False, False, True, True, True, False]


def test_parking_short_of_its_place_does_not_put_off_a_robot_s_complaint():
    monitor = StatusMonitor()
    for now in range(22):
        short = 10 <= now < 14
        monitor.enter(now, Status(State.PARKED if short else State.DRIVING), short)
    assert "finds no way" in monitor.complaint(21)
