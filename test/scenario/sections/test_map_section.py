"""The `map` section: where robots may go, and what is refused or warned of."""

import subprocess
import sys

import numpy as np
import pytest
from PIL import Image
from support.maps import TWO_ROOMS, at, write_map

from shsvl_ros import InputError, load

GREY_CORNER = TWO_ROOMS.replace("#......##......#", "#???...##......#", 3)
"""Unscanned from x = 0.5 to 2, and from y = 3 to 4.5."""
GREY_DOOR = TWO_ROOMS.replace("." * 14, "......??......")


@pytest.mark.parametrize(
    ("more", "said"),
    [
        ({"robots": at((4, 4))}, r"robot_1, at \(4, 4\), is inside a wall"),
        ({"robots": at((40, 4))}, "is off the map"),
        ({"drive": {"radius": 0.5}}, "robot_2 cannot be reached from robot_1 by a robot of radius"),
        ({"drive": {"radius": 5, "enabled": False}}, "has no free place"),
        ({"zone": [[3.6, 3], [4.4, 3], [4, 4]]}, "zone: holds no place"),
        ({"objective": {"type": "travel", "sites": {"x": [4, 4]}}}, "the site 'x'.* inside a wall"),
        ({"objective": {"type": "travel", "reanchor": True}}, "would move the choice"),
        ({"robots": [{"anchor": [1, 1, 1]}]}, "not a place in two dimensions"),
    ],
)
def test_what_cannot_be_reached_gets_one_message(tmp_path, more, said):
    with pytest.raises(InputError, match=said):
        load({"robots": at((2, 3), (6, 3)), "map": {"file": str(write_map(tmp_path))}} | more)


@pytest.mark.parametrize("size", [0.01, 0.5])
def test_a_keep_out_mask_on_other_cells_closes_the_door(tmp_path, size):
    mask = write_map(tmp_path, "# " * 500, "mask", cells=1, resolution=size, origin=[4, 0, 0])
    files = {"file": str(write_map(tmp_path)), "keepout": str(mask)}
    with pytest.raises(InputError, match="cannot be reached from"):
        load({"robots": at((2, 3), (6, 3)), "map": files})


def test_unknown_cells_are_not_driven_over(tmp_path):
    path = write_map(tmp_path, GREY_DOOR)
    with pytest.raises(InputError, match="cannot be reached from"):
        load({"robots": at((2, 3), (6, 3)), "map": {"file": str(path)}})


def test_no_map_loads_neither_scipy_nor_pillow():
    code = (
        "import sys, shsvl_ros as s; z = [[0, 0], [1, 0], [0, 1]]; "
        "p = s.load({'robots': 2, 'objective': {'type': 'travel'}, 'zone': z}); "
        "s.Peer(p, 'robot_1', drive=True).tick(0); print({'scipy', 'PIL'} & set(sys.modules))"
    )
    root = {"PYTHONPATH": ":".join(sys.path)}
    assert subprocess.check_output([sys.executable, "-c", code], env=root, text=True) == "set()\n"


@pytest.mark.parametrize("free_thresh", [0.196, 0.25, 0.5])
@pytest.mark.parametrize(
    ("unscanned", "blocked"), [(None, True), ("blocked", True), ("free", False)]
)
@pytest.mark.parametrize("saved", ["L", "RGBA", "negated"])
def test_unscanned_grey_is_kept_off_whatever_the_threshold(
    tmp_path, free_thresh, unscanned, blocked, saved
):
    write_map(tmp_path, GREY_CORNER)
    grey, negate = Image.open(tmp_path / "floor.png"), saved == "negated"
    image = Image.fromarray(255 - np.array(grey)) if negate else grey.convert(saved)
    path = write_map(tmp_path, image, free_thresh=free_thresh, negate=negate)
    scenario = load({"robots": at((2, 2), (6, 3)), "map": {"file": path, "unscanned": unscanned}})
    assert scenario.building.blocked.at(1 + 4j) == blocked
    assert not scenario.building.blocked.at(2.5 + 4j)
    assert not scenario.warnings


@pytest.mark.parametrize(
    ("drawing", "more", "said"),
    [
        (GREY_CORNER, {"robots": at((1.2, 3.8))}, "inside unknown space"),
        (GREY_CORNER, {"zone": [[1, 3.5], [1.5, 3.5], [1, 4]]}, "holds no place"),
        (GREY_DOOR, {"robots": at((2, 3), (6, 3))}, "cannot be reached from"),
    ],
)
def test_a_scenario_that_needs_the_grey_still_runs_and_is_warned(tmp_path, drawing, more, said):
    files = {"file": write_map(tmp_path, drawing, free_thresh=0.25)}
    source = {"robots": at((2, 2))} | more
    (warning,) = load(source | {"map": files}).warnings
    assert said in warning
    assert "set `map.unscanned`" in warning
    assert not load(source | {"map": files | {"unscanned": "free"}}).warnings
    with pytest.raises(InputError, match=said):
        load(source | {"map": files | {"unscanned": "blocked"}})


@pytest.mark.parametrize(("opacity", "keeps_out"), [(255, True), (128, False)])
def test_a_mask_painted_in_red_keeps_robots_out_or_is_warned_of(tmp_path, opacity, keeps_out):
    mask = Image.new("RGBA", (160, 100), (255, 255, 255, 0))
    mask.paste((255, 0, 0, opacity), (10, 10, 30, 30))
    files = {"file": write_map(tmp_path), "keepout": write_map(tmp_path, mask, "mask")}
    scenario = load({"robots": at((2, 2)), "map": files})
    assert scenario.building.blocked.at(1 + 4j) == keeps_out
    assert ["has no occupied cell" in text for text in scenario.warnings] == [True] * (
        not keeps_out
    )


@pytest.mark.parametrize(("yaw", "warned"), [(0.15, 1), (-0.01, 1), (1e-6, 0), (6.283185, 0)])
@pytest.mark.parametrize("key", ["file", "keepout"])
def test_an_origin_with_a_yaw_is_warned_of(tmp_path, key, yaw, warned):
    files = {"file": write_map(tmp_path), key: write_map(tmp_path, name="t", origin=[0, 0, yaw])}
    warnings = load({"robots": at((2, 3)), "map": files}).warnings
    assert [f"t.yaml has a yaw of {yaw:g} rad" in text for text in warnings] == [True] * warned


def test_a_body_that_overlaps_a_wall_at_its_start_is_warned_of(tmp_path):
    robots = at((0.62, 2), (0.66, 3)) + at(
        (0.7, 4), drive={"radius": 0.25}
    )  # The wall ends at 0.5.
    (warning,) = load({"robots": robots, "map": write_map(tmp_path).as_posix()}).warnings
    assert "robot_1, robot_3 overlaps a wall" in warning


def test_a_mask_or_a_key_that_does_nothing_is_warned_of(tmp_path):
    files = {"file": write_map(tmp_path, mode="scale"), "unscanned": "blocked"}
    files["keepout"] = write_map(tmp_path, "#", "mask", origin=[50, 0, 0])
    mode, mask = load({"robots": at((2, 3)), "map": files}).warnings
    assert "unscanned does nothing" in mode
    assert "wholly off the map" in mask
