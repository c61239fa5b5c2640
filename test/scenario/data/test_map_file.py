"""The map reader, against the map server's rules applied one pixel at a time."""

import cmath
import contextlib
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from PIL import Image
from support.maps import TWO_ROOMS, at, write_map

from shsvl_ros import InputError, load
from shsvl_ros.scenario import limits
from shsvl_ros.scenario.data.map_file import read_map

pixels = arrays(np.uint8, st.tuples(st.integers(1, 5), st.integers(1, 5), st.just(4)))
modes = st.sampled_from(["trinary", "scale", "raw"])
kinds = st.sampled_from(["L.pgm", "L.png", "RGB.png", "RGBA.png", "LA.png", "RGB.bmp"])


def occupancy(pixel, has_alpha, mode, negate, free, taken):
    *colours, alpha = pixel
    channels = [*colours, alpha] if mode == "trinary" and has_alpha else colours
    shade = sum(channels) / (255 * len(channels))
    dark = shade if negate else 1 - shade
    if mode == "raw":
        return round(shade * 255) if round(shade * 255) <= 100 else -1
    if mode == "scale" and alpha < 255:
        return -1
    if dark > taken or dark < free:
        return 100 if dark > taken else 0
    return -1 if mode == "trinary" else round((dark - free) / (taken - free) * 100)


@given(pixels, kinds, modes, st.booleans(), st.floats(0, 0.45), st.floats(0.5, 1))
def test_cells_are_those_of_the_map_server(tmp_path_factory, rgba, kind, mode, negate, free, taken):
    image = Image.fromarray(rgba).convert(kind.split(".")[0])
    keys = {"mode": mode, "negate": negate, "free_thresh": free, "occupied_thresh": taken}
    walls, unknown = read_map(write_map(tmp_path_factory.mktemp("m"), image, image=kind, **keys))
    rows = np.array(image.convert("RGBA")).tolist()[::-1]
    rules = "A" in image.mode, mode, negate, free, taken
    expected = np.array([[occupancy(pixel, *rules) for pixel in row] for row in rows])
    assert np.array_equal(walls.marked, expected == 100)
    assert np.array_equal(unknown.marked, expected == -1)


@given(st.floats(-1e6, 1e6), st.floats(-1e6, 1e6), st.floats(-7, 7), st.floats(0.01, 2))
def test_the_origin_is_the_lower_left_corner(tmp_path_factory, x, y, yaw, size):
    keys = {"origin": [x, y, yaw], "resolution": size}
    walls, _ = read_map(write_map(tmp_path_factory.mktemp("m"), "..# ...", cells=1, **keys))
    (centre,) = walls.centres()
    assert abs(centre - complex(x, y) - cmath.rect(size, yaw) * (2.5 + 1.5j)) < 1e-6
    assert walls.at(centre)


@given(
    st.sampled_from(["a.png", "a.pgm"]), st.integers(0, 200), st.binary(max_size=6), st.booleans()
)
def test_a_spoilt_image_is_read_or_refused(tmp_path_factory, name, place, junk, cut):
    path = write_map(tmp_path_factory.mktemp("m"), cells=1, image=name)
    data = (path.parent / name).read_bytes()
    (path.parent / name).write_bytes(
        data[:place] + junk + (b"" if cut else data[place + len(junk) :])
    )
    with contextlib.suppress(InputError):
        assert read_map(path)[0].marked.ndim == 2


@pytest.mark.parametrize(
    "data", [b"P2\n# plain\n3 1\n15\n0 12 15\n", b"P5 3 1 65535\n\0\0\xcd\xcd\xff\xff"]
)
def test_plain_and_deep_pgm(tmp_path, data):
    path = write_map(tmp_path, image="a.pgm")
    (tmp_path / "a.pgm").write_bytes(data)
    assert [grid.marked.tolist() for grid in read_map(path)] == [[[1, 0, 0]], [[0, 1, 0]]]


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (None, "floor.png cannot be read"),
        (b"hello", "is not a PGM, PNG"),
        (b"P5 100 100 255\nshort", "is a broken image"),
        (b"P5 7000 7000 255\n", f"has over {limits.MAP_CELLS:,} cells"),
    ],
)
def test_a_bad_image_gets_one_message(tmp_path, data, said):
    path = write_map(tmp_path)
    (tmp_path / "floor.png").unlink()
    if data:
        (tmp_path / "floor.png").write_bytes(data)
    with pytest.raises(InputError, match=said):
        load({"robots": at((2, 2)), "map": {"file": str(path)}})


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
    path = write_map(tmp_path, TWO_ROOMS.replace("." * 14, "......??......"))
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
