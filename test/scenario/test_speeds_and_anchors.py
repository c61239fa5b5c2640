"""Speeds and anchors that are accepted, but would give a meeting point that nobody meant."""

import pytest
from support.maps import TWO_ROOMS, at, write_map

from shsvl_ros import load, simulate

PAIR = [{"name": "ada", "start": [0, 0], "speed": 5}, {"name": "bo", "start": [20, 0]}]
SHUT = TWO_ROOMS.replace("#..............#", "#......##......#")


@pytest.mark.parametrize(
    ("drive", "speed"), [({}, 0.5), ({"steer": False}, 5), ({"enabled": False}, 5)]
)
def test_robots_that_steer_plan_with_the_speed_that_is_driven(drive, speed):
    objective = {"type": "travel", "minimize": "latest"}
    scenario = load({"robots": PAIR, "objective": objective, "drive": drive})
    warned = [text for text in scenario.warnings if "`speed` of ada is above" in text]
    assert len(warned) == (speed == 0.5)
    both_arrive = 20 * speed / (speed + 0.5)
    assert simulate(scenario, 20).estimates["bo"] == pytest.approx([both_arrive, 0], abs=0.3)


def test_a_speed_at_the_limit_gets_no_warning():
    source = {"robots": PAIR, "objective": {"type": "travel"}, "drive": {"max_speed": 5}}
    assert load(source).warnings == ()


def warnings_of(folder, kind, events=(), **keys):
    robots = at((1, 1), (2, 3))
    robots[0] |= keys
    source = {"robots": robots, "map": str(write_map(folder, SHUT)), "objective": {"type": kind}}
    return load(source | {"events": list(events)}).warnings


@pytest.mark.parametrize(
    ("kind", "anchor", "fault"),
    [
        ("travel", [80, 7], "is off the map"),
        ("travel", [4, 3], "cannot be reached"),  # This is in the wall.
        ("travel", [6, 3], "cannot be reached"),  # This is in the shut room.
        ("travel", [3, 4], None),
        ("rendezvous", [80, 7], "is off the map"),
        ("rendezvous", [4, 3], None),
    ],
)
def test_an_event_s_anchor_gets_a_warning_if_it_is_astray(tmp_path, kind, anchor, fault):
    event = {"at": 40, "do": "set", "robot": "robot_1", "anchor": anchor}
    start = f"the anchor that is set for robot_1 at 40 s, at ({anchor[0]}, {anchor[1]}), {fault}"
    found = warnings_of(tmp_path, kind, [event])
    assert [text.startswith(start) for text in found] == [True] * bool(fault)


def test_a_listed_anchor_off_the_map_gets_a_warning(tmp_path):
    (warning,) = warnings_of(tmp_path, "rendezvous", anchor=[-1, 2])
    assert warning.startswith("the anchor of robot_1, at (-1, 2), is off the map")


def test_many_stray_anchors_are_counted(tmp_path):
    events = [{"at": k, "do": "set", "robot": "robot_1", "anchor": [80, k]} for k in range(50)]
    *first, last = warnings_of(tmp_path, "travel", events)
    assert (len(first), last.startswith("45 more anchors")) == (5, True)
