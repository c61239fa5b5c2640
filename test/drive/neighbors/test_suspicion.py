"""When a teammate whose link has fallen silent counts as missing."""

from support.drive import beacon_of, rules_at

from shsvl_ros.drive.neighbors.beacon import decode, encode
from shsvl_ros.drive.neighbors.suspicion import Suspicion
from shsvl_ros.drive.neighbors.table import NeighborTable

RULES = rules_at([0j, 1 + 0j, 1j])[0]


def missing_at(suspected, news=lambda second: None):
    """Return the seconds at which r0 misses r2, whose last beacon came at second 0."""
    table = NeighborTable(RULES, 10)
    suspicion, seconds = Suspicion(table), []
    table.hear(0.0, beacon_of(RULES, 2, 1j))
    for second in range(1, 10):
        if beacon := news(second):
            table.hear(second, beacon)
        table.update(second, RULES.names)
        suspicion.update(second, ["r2"] if second in suspected else [])
        seconds += [second] * suspicion.anyone_missing
    return seconds


def test_a_suspect_has_a_second_and_a_half_to_answer_however_old_its_last_beacon_is():
    assert missing_at(range(4, 8)) == [6, 7]


def test_each_silence_is_timed_afresh():
    assert missing_at({1, 2, 4, 5, 7, 8}) == []


def test_a_beacon_of_the_suspect_clears_it_for_a_while():
    answer = beacon_of(RULES, 2, 1j, 2)
    assert missing_at(range(1, 10), {5: answer}.get) == [3, 4, 7, 8, 9]


def test_so_does_another_robot_s_word_of_a_newer_beacon():
    def word(second):
        return beacon_of(RULES, 1, 1 + 0j, second, versions={12: min(1 + second, 6)})

    assert missing_at(range(1, 10), word) == [7, 8, 9]


def test_a_robot_with_no_link_from_the_suspect_takes_a_teammate_s_report():
    def report(second):
        return decode(encode(beacon_of(RULES, 1, 1 + 0j, second, misses_teammate=second in (3, 4))))

    assert missing_at((), report) == [3, 4]
