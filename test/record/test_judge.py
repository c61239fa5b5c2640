"""The judge, on poses made by hand."""

import cmath
import math

import numpy as np
import pytest
from support.maps import at, write_map

from shsvl_ros import load
from shsvl_ros.record.claims import Report, report_of
from shsvl_ros.record.contacts import Contacts
from shsvl_ros.record.judge import Judge
from shsvl_ros.record.recorder import Recorder
from shsvl_ros.record.target import Target
from shsvl_ros.record.verdict import verdict

SPACING = 2 * 0.15 + 0.05
TRIO = {"robots": at((-3, 0), (3, -3), (0, 3))}
"""Their optimum is the origin."""
TOGETHER = [-0.4, 0.4, 0.5j]
PARKED, DRIVING = Report(True, "parked"), Report(True, "driving")
LANE = "\n".join(["#" * 22, "#" + "." * 20 + "#", "#" * 22])
"""From x = 0.5 to 10.5 m, and y = 0.5 to 1 m."""


def show(judge, begin, end, positions, alive=None, says=None):
    """Show `positions`, or what that gives for each time, ten times a second."""
    for now in np.arange(round(10 * begin), round(10 * end) + 1) / 10:
        points = dict(enumerate(map(complex, positions(now) if callable(positions) else positions)))
        living = set(points) if alive is None else alive
        judge.observe(float(now), points, living, dict.fromkeys(living, says) if says else None)
    return judge


def judged(source, positions, seconds=2, **more):
    return show(Judge(load(source)), 0, seconds, positions, **more)


def building_of(folder, *drawing):
    return load({"map": str(write_map(folder, *drawing)), "roster": "open"}).building


@pytest.mark.parametrize(
    ("count", "radius"),
    [
        *((n, 0.5 / math.sin(math.pi / n)) for n in range(2, 7)),  # A ring is best up to six.
        (1, 0),
        (7, 1),
        (8, 0.5 / math.sin(math.pi / 7)),  # Seven stand round one.
        (19, (math.sqrt(2) + math.sqrt(6)) / 2),
        (37, 2.879),  # Graham and others' densest packing of circles in a circle.
    ],
)
def test_the_packing_on_an_open_floor_is_within_5_cm_of_the_best_known(count, radius):
    found = Target(5 + 2j, None).packing(count, SPACING)
    assert radius * SPACING - 1e-6 <= found <= radius * SPACING + 0.05


def test_the_packing_keeps_clear_of_a_body_on_the_meeting_point():
    assert Target(2j, None).packing(3, SPACING, [2j]) == pytest.approx(SPACING, abs=1e-6)


@pytest.mark.parametrize(
    ("x", "obstacles", "radius"),
    [
        (5.5, [], 2.5 * SPACING),
        (0.72, [], 5 * SPACING),  # The lane ends here.
        (5.5, [5 + 0.75j], 5 * SPACING - (0.5 - SPACING)),  # A body bars one side.
    ],
)
def test_the_packing_in_a_lane_is_a_line(tmp_path, x, obstacles, radius):
    target = Target(complex(x, 0.75), building_of(tmp_path, LANE))
    assert target.packing(6, SPACING, obstacles) == pytest.approx(radius, abs=0.1)


def test_a_way_leads_round_the_wall(tmp_path):
    # The way is straight down past the wall, round two arcs of 0.2 m, through the door, and up.
    way = Target(4.7 + 4j, building_of(tmp_path)).way(3.3 + 4j)
    assert way == pytest.approx(2 + 0.2 * math.pi + 1 + 2, rel=0.04)


def test_bodies_that_pass_through_each_other_between_two_looks_have_touched():
    contacts = Contacts([0.15] * 9)
    contacts.look({0: -1 + 0j, 1: 1 + 0.1j})
    contacts.look({0: 1 + 0j, 1: -1 + 0.1j, 2: 5j})
    assert contacts.least_gap == pytest.approx(0.1 - 0.3)


def test_the_gap_to_a_wall_is_that_of_a_moving_body(tmp_path):
    contacts = Contacts([0.15] * 2, building_of(tmp_path))
    contacts.look({0: 2 + 3j, 1: 0.55 + 2j})
    contacts.look({0: 3.4 + 3j, 1: 0.55 + 2j})
    assert contacts.least_wall_gap == pytest.approx(0.1 - 0.15)


def test_nothing_is_judged_without_a_pose():
    judge = judged(TRIO, [], alive={0, 1, 2})
    assert (judge.met, judge.spread, judge.time_to_meet) == (None, None, None)


def test_robots_have_met_from_when_the_last_came_to_rest():
    judge = judged(TRIO, lambda now: [-0.4, 0.4, 1j * max(3 - now / 2, 0.5)], 4.5)
    assert (judge.met, judge.time_to_meet) == (False, None)
    show(judge, 4.6, 8, lambda now: [-0.4, 0.4, 1j * max(3 - now / 2, 0.5)])
    assert (judge.met, judge.spread, judge.time_to_meet) == (True, pytest.approx(0.5), 5.0)
    show(judge, 8.1, 10, [-0.4, 0.4, 0.7j])
    assert judge.time_to_meet == 8.1


@pytest.mark.parametrize(("beyond", "met"), [(0.99, True), (1.01, False)])
def test_the_allowance_is_a_metre_beyond_the_tightest_packing(beyond, met):
    judge = judged(TRIO, [-0.4, 0.4, 1j * (SPACING / math.sqrt(3) + beyond)])
    assert (judge.met, judge.excess) == (met, pytest.approx(beyond))


def test_a_large_packing_is_allowed_35_percent_more():
    source = TRIO | {"drive": {"radius": 4}, "robots": at((-10, 0), (10, 0))}
    assert judged(source, [-5, 5]).standings[0].allowance == pytest.approx(1.35 * 8.05 / 2)


@pytest.mark.parametrize(
    ("steer", "miss", "met"),
    [(True, 0.14, True), (True, 0.16, False), (False, 0.34, True), (False, 0.36, False)],
)
def test_a_formation_is_judged_by_its_slots(steer, miss, met):
    robots = [{"start": [0, 0], "offset": [2, 0]}, {"start": [2, 2], "offset": [-2, 0]}]
    judge = judged({"robots": robots, "drive": {"steer": steer}}, [3 + 1j, -1 + 1j + miss])
    assert (judge.met, judge.spread) == (met, pytest.approx(miss))


def test_robots_on_two_sides_of_a_wall_have_not_met(tmp_path):
    source = {"robots": at((3, 4), (5, 4), anchor=[3.3, 4]), "map": str(write_map(tmp_path))}
    judge = judged(source, [3.3 + 4j, 4.7 + 4j])
    assert (judge.met, judge.spread) == (False, pytest.approx(5 + 0.2 * math.pi, rel=0.04))


def test_the_optimum_is_that_of_the_living_and_follows_the_events():
    events = [{"at": 3, "do": "set", "robot": "robot_1", "weight": 2}]
    source, positions = TRIO | {"events": events}, [-1.2j, -1.8j, 3j]
    judge = judged(source, positions, alive={0, 1})
    assert (judge.met, judge.spread) == (True, pytest.approx(0.3))
    assert show(judge, 2.1, 4, positions, {0, 1}).standings[0].target == pytest.approx(-1 - 1j)


def test_robots_that_are_cut_off_have_not_met_however_near():
    events = [{"at": 1, "do": "partition", "robot": "robot_1"}, {"at": 3, "do": "heal"}]
    judge = judged(TRIO | {"events": events}, TOGETHER)
    assert (judge.met, judge.spread) == (False, pytest.approx(0.5))
    assert show(judge, 2.1, 5, TOGETHER).time_to_meet == 3


def test_under_reanchor_the_optimum_is_that_of_the_poses_and_a_drifting_swarm_has_not_met():
    source = TRIO | {"objective": {"reanchor": True}}
    ring = [20 + cmath.rect(0.3, math.tau * k / 3) for k in range(3)]
    judge = judged(source, lambda now: [point + 0.1 * min(now, 10) for point in ring], 10)
    assert judge.met is False
    show(judge, 10.1, 12, [point + 1 for point in ring])
    assert (judge.met, judge.spread) == (True, pytest.approx(0.3))


@pytest.mark.parametrize(
    ("says", "network", "seconds"),
    [
        (PARKED, {}, 5),
        (PARKED, {"delay": 0.4}, 20),
        (DRIVING, {}, 30),
        (Report(True, "waiting: for its turn"), {}, 30),
    ],
)
def test_a_robot_that_stands_far_off_with_no_complaint_is_wrong_in_time(says, network, seconds):
    positions = [-0.4, 0.4, 3j]
    judge = judged(TRIO | {"network": network}, positions, seconds - 1, says=says)
    assert not judge.wrong
    show(judge, seconds - 0.9, seconds + 0.5, positions, says=says)
    assert list(judge.wrong) == [2]
    assert "3.00 m from the meeting point" in judge.wrong[2]


@pytest.mark.parametrize("says", [Report(False, "parked"), Report(True, "held")])
def test_a_robot_that_complains_or_is_held_is_not_wrong_and_has_time_to_set_off(says):
    judge = judged(TRIO, [-0.4, 0.4, 3j], 28, says=DRIVING)
    show(judge, 28.1, 100, [-0.4, 0.4, 3j], says=says)
    assert not show(judge, 100.1, 109, [-0.4, 0.4, 3j], says=DRIVING).wrong


@pytest.mark.parametrize(
    ("way", "wrong"),
    [
        (lambda now: 5 - 0.02 * now, False),
        (lambda now: max(15 - 0.5 * abs(now - 22), 0.5), False),  # It retreats by 11 m, once.
        (lambda now: 5 + 0.5 * math.sin(now), True),
        (lambda now: 5 + 2 * math.sin(now / 4), True),
    ],
)
def test_crawling_and_retreating_are_progress_but_shuffling_is_not(way, wrong):
    judge = judged(TRIO, lambda now: [-0.4, 0.4, 1j * way(now)], 90, says=DRIVING)
    assert bool(judge.wrong) == wrong


def verdict_on(positions, true_poses=True):
    """Return the verdict on robots that say they have parked, and are at `positions(time)`."""
    recorder = Recorder(load(TRIO), true_poses=true_poses)
    recorder.parked = {0, 1, 2}
    for now in np.arange(71) / 10:
        for i, point in enumerate(positions(now)):
            recorder.note_pose(now, i, (point.real, point.imag, 0.0))
        for i in range(3):
            recorder.note(now, i, 0, np.zeros(2))
            recorder.note_health(now, i, (), 0, {"drive": "parked"})
        recorder.measure(now, {0, 1, 2})
    return {line[:12].strip(): line[12:] for line in verdict(recorder.summary())}


def test_the_verdict_does_not_take_the_robots_word():
    lines = verdict_on(lambda now: [-0.4, 0.4, 5.4j])
    assert lines["met"] == "no: robot_3 is 5.4 m from the meeting point"
    assert "all" not in lines["parked"]
    assert lines["misreported"].startswith("robot_3: at 5.0 s it said that it had parked")


@pytest.mark.parametrize(
    ("positions", "why"),
    [
        (lambda now: [-0.4, 0.4, 1j - 0.1j * now], "robot_3 is still moving"),
        (lambda now: [-0.4, 0.4], "there is no pose of robot_3"),
    ],
)
def test_the_verdict_says_why_robots_that_are_near_have_not_met(positions, why):
    assert verdict_on(positions)["met"] == f"no: {why}"


@pytest.mark.parametrize("true_poses", [True, False])
def test_the_verdict_tells_of_contact_and_of_whose_poses_it_had(true_poses):
    lines = verdict_on(lambda now: [-0.1, 0.1, 0.45j], true_poses)
    assert lines["met"] == "yes, after 0.0 s; all are within 0.45 m of the meeting point"
    assert lines["parked"] == "all 3"
    assert lines["touched"] == "two robots, first at 0.0 s: their bodies overlapped by 0.10 m"
    assert ("poses" in lines) != true_poses


def test_met_is_wrong_at_once_while_a_teammate_is_far_off_or_still_moves():
    says = PARKED._replace(met=True)
    assert "said `met`" in judged(TRIO, [*TOGETHER[:2], 3j], 1, says=says).wrong[0]
    creeping = judged(TRIO, lambda now: [*TOGETHER[:2], (1 - now / 5) * 1j], 1, says=says)
    assert creeping.wrong.keys() == {0, 1, 2}


@pytest.mark.parametrize(("stops_at", "has_met"), [(1.8, True), (2.0, True), (2.3, False)])
def test_a_side_that_stops_just_before_its_partition_heals_has_met(stops_at, has_met):
    """It is judged at 2 s, before its rest can show, and at 2.5 s, when it is no longer a team."""
    events = [{"at": 0, "do": "partition", "robots": ["robot_3"]}, {"at": 2.2, "do": "heal"}]
    judge = Judge(load(TRIO | {"events": events, "graph": {"topology": "complete"}}))

    def positions(now):
        """The first two close in on their own optimum, and the third stays at its own."""
        apart = 0.3 + 0.5 * max(stops_at - now, 0)
        return [-apart - 1.5j, apart - 1.5j, 3j]

    show(judge, 0, 2.4, positions)
    assert bool(show(judge, 2.5, 3, positions, says=PARKED._replace(met=True)).wrong) != has_met


def test_met_may_outlast_a_meeting_only_while_the_news_spreads():
    judge, says = judged(TRIO, TOGETHER), Report(False, "parked", met=True)
    assert not show(judge, 2.1, 6.9, [*TOGETHER[:2], 3j], says=says).wrong
    assert show(judge, 7, 8, [*TOGETHER[:2], 3j], says=says).wrong.keys() == {0, 1, 2}


@pytest.mark.parametrize(("claimed", "anchor"), [(9.05, 9.05), (-3, 9)])
def test_after_a_call_a_robot_is_anchored_where_it_truly_stood(claimed, anchor):
    judge, positions = Judge(load(TRIO)), {0: 9 + 0j, 1: 3 - 3j, 2: 3j}
    for now in (0.0, 1.0):
        judge.observe(now, positions, positions, {0: DRIVING._replace(anchoring=("a1", claimed))})
        judge.revise(0, None, (claimed, 0))  # The robot repeats that as its anchor.
        assert judge.standings[1].target == pytest.approx((anchor + 3) / 3)


@pytest.mark.parametrize("stood", ["", "1", "1 2 3", "a b", "nan 0", "1e400 0", "1e99 0"])
def test_a_garbled_anchor_is_no_claim(stood):
    assert report_of(True, {"meeting": "a1", "stood at": stood}) == Report(True, "")
