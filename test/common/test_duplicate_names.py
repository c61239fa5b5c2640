import pytest

from shsvl_ros.common.duplicates import DuplicateNames

MEMORY = 10


def judge(**more):
    return DuplicateNames("ada", session=1, overlap=5, **more)


def hear_bob(duplicates, sessions, times):
    for now in times:
        for session in sessions:
            duplicates.hear(now, "bob", session, MEMORY)


def test_a_robot_s_own_messages_are_no_duplicate():
    duplicates = judge()
    duplicates.hear(50, "ada", 1, MEMORY)
    assert duplicates.names(50) == []


def test_another_session_of_the_own_name_is_a_duplicate_once_the_last_run_s_echoes_have_ended():
    duplicates = judge(echoes_end=20)
    duplicates.hear(19, "ada", 2, MEMORY)
    assert duplicates.names(19) == []
    duplicates.hear(20, "ada", 2, MEMORY)
    assert [duplicates.names(now) for now in (20, 30, 31)] == [["ada"], ["ada"], []]


@pytest.mark.parametrize(("together", "names"), [(0, []), (5, []), (6, ["bob"])])
def test_two_sessions_of_another_name_are_a_restart_unless_they_overlap_for_long(together, names):
    duplicates = judge()
    hear_bob(duplicates, [7], range(50))
    hear_bob(duplicates, [7, 8], range(50, 51 + together))
    hear_bob(duplicates, [8], range(51 + together, 60))
    assert duplicates.names(60) == names


def test_a_robot_that_restarts_again_and_again_is_no_duplicate():
    duplicates = judge()
    for session in range(10):
        hear_bob(duplicates, [session], range(8 * session, 8 * session + 8))
        assert duplicates.names(8 * session + 8) == []


def test_a_name_is_cleared_once_one_of_its_two_owners_has_gone():
    duplicates = judge()
    hear_bob(duplicates, [7, 8], range(21))
    hear_bob(duplicates, [8], range(21, 31))
    assert [duplicates.names(now) for now in (30, 31)] == [["bob"], []]


def disputed(*times):
    duplicates = judge(disputes=3)
    for now in times:
        duplicates.dispute(now, MEMORY)
    return duplicates


def test_enough_disputes_prove_a_duplicate_for_as_long_as_all_of_them_count():
    assert disputed(5, 9).names(9) == []
    assert [disputed(0, 5, 9).names(now) for now in (9, 10, 11)] == [["ada"], ["ada"], []]


def test_disputes_that_are_far_apart_prove_nothing():
    assert disputed(0, 500, 1000).names(1000) == []


def test_a_report_with_a_short_memory_does_not_cut_a_longer_one_short():
    duplicates = judge()
    duplicates.report(0, "bob", 100)
    duplicates.report(1, "bob", 1)
    assert duplicates.names(100) == ["bob"]


def test_only_the_robots_that_are_kept_and_the_robot_itself_are_remembered():
    duplicates = judge()
    hear_bob(duplicates, [7, 8], range(21))
    for name in ("cy", "ada"):
        duplicates.report(20, name, MEMORY)
    duplicates.keep({"cy"})
    hear_bob(duplicates, [7], [21])
    assert duplicates.names(21) == ["ada", "cy"]
