"""`objective.slots`, and the events that call a team."""

import numpy as np
import pytest
from support.maps import at

from shsvl_ros import Event, InputError, Rendezvous, assemble, load, ring, simulate

PAIR = at((0, 0), (6, 1))


def formation(slots, robots=PAIR, **sections):
    return load({"robots": robots, "objective": {"type": "formation", "slots": slots}, **sections})


def test_robots_that_do_not_drive_keep_the_slots_that_the_listed_anchors_give():
    scenario = formation([[1, 0], [-1, 0]], [PAIR[0] | {"weight": 3}, PAIR[1]])
    assert [robot.offset for robot in scenario.robots] == [(-1, 0), (1, 0)]
    for estimate in simulate(scenario, 15).estimates.values():
        assert estimate == pytest.approx((3 * np.array([1, 0]) + [5, 1]) / 4)


@pytest.mark.parametrize(
    ("slots", "robots", "why"),
    [
        ([], PAIR, "must list 1 to"),
        (3, PAIR, "must list 1 to"),
        ({"a": [0, 0]}, PAIR, "must list 1 to"),
        ([0, 1], PAIR, r"slots\[0\]: must be a list of 2 numbers"),
        ([[0, 0], [1, 2, 3]], PAIR, r"slots\[1\]: must be a list of 2 numbers"),
        ([[0, 0], [1, float("nan")]], PAIR, "finite"),
        ([[0, 0], None], PAIR, r"slots\[1\]"),
        ([[0, 0]], PAIR, "lists 1 for 2 robots"),
        ([[0, 0], [1, 0], [0.1, 0]], PAIR, r"slots\[2\]: is 0.1 m from \[0.000, 0.000\]"),
        ([[0, 0], [1, 0]], [PAIR[0], PAIR[1] | {"offset": [1, 1]}], "offset: cannot go with"),
        ([[0, 0], [1, 0]], [{"anchor": [1, 2, 3]}], r"anchor: must be \[x, y\]"),
    ],
)
def test_bad_slots_are_refused_with_the_cause(slots, robots, why):
    with pytest.raises(InputError, match=why):
        formation(slots, robots)


def test_slots_belong_to_a_formation():
    with pytest.raises(InputError, match=r"is for `objective\.type` formation"):
        load({"robots": PAIR, "objective": {"slots": [[0, 0], [1, 0]]}})


def test_an_open_roster_may_list_no_robot():
    assert formation([[0, 0], [1, 0]], [], roster="open").slots == (0, 1)


@pytest.mark.parametrize("action", ["meet", "hold"])
def test_a_call_needs_no_robot_and_takes_no_empty_list_or_setting(action):
    event = {"at": 1, "do": action}
    assert load({"robots": 2, "events": [event]}).events == (Event(1, action),)
    costs = [Rendezvous([0]), Rendezvous([1])]
    assert assemble(ring(2), costs, events=[Event(1, action)]).events == (Event(1, action),)
    for keys, why in (({"robots": []}, "needs `robot"), ({"weight": 2}, "goes with `do: set`")):
        with pytest.raises(InputError, match=why):
            load({"robots": 2, "events": [event | keys]})
