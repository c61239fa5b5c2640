"""The map reader, against the map server's rules applied one pixel at a time."""

import cmath
import contextlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from PIL import Image
from support.maps import at, write_map

from shsvl_ros import InputError, load
from shsvl_ros.scenario import limits
from shsvl_ros.scenario.data.map_file import read_map

pixels = arrays(np.uint8, st.tuples(st.integers(1, 5), st.integers(1, 5), st.just(4)))
modes = st.sampled_from(["trinary", "scale", "raw"])
kinds = st.sampled_from(["L.pgm", "L.png", "RGB.png", "RGBA.png", "LA.png", "RGB.bmp"])


def on_jazzy(pixel, has_alpha, mode, negate, free, taken):
    red, green, blue, alpha = pixel
    grey = round(257 * (0.299 * red + 0.587 * green + 0.114 * blue)) // 257
    if mode == "raw":
        return grey if grey <= 100 else -1
    shade = np.float32(grey) / np.float32(255)
    dark = shade if negate else np.float32(1) - shade
    if alpha < 255:
        return -1
    if dark >= np.float32(taken) or dark <= np.float32(free):
        return 100 if dark >= np.float32(taken) else 0
    return -1 if mode == "trinary" else round((dark - free) / (taken - free) * 100)


def on_humble(pixel, has_alpha, mode, negate, free, taken):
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
    rgba[::2, :, 3] = 255
    image = Image.fromarray(rgba).convert(kind.split(".")[0])
    keys = {"mode": mode, "negate": negate, "free_thresh": free, "occupied_thresh": taken}
    file = read_map(write_map(tmp_path_factory.mktemp("m"), image, image=kind, **keys))
    rows = np.array(image.convert("RGBA")).tolist()[::-1]
    rules = "A" in image.mode, mode, negate, free, taken
    for cells, occupancy in ((file.cells(), on_jazzy), (file.cells_as_on_humble(), on_humble)):
        expected = np.array([[occupancy(pixel, *rules) for pixel in row] for row in rows])
        assert np.array_equal(cells.occupied.marked, expected == 100)
        assert np.array_equal(cells.unknown.marked, expected == -1)


def test_a_shade_on_a_threshold_is_decided(tmp_path):
    image = Image.fromarray(np.array([[0, 128, 255]], dtype=np.uint8))
    cells = read_map(write_map(tmp_path, image, free_thresh=0, occupied_thresh=1)).cells()
    assert [grid.marked.tolist() for grid in cells] == [[[1, 0, 0]], [[0, 1, 0]]]


@pytest.mark.parametrize("yaw", ["-nan", "nan", ".nan", ".NaN"])
def test_a_yaw_that_is_not_a_number_is_zero(tmp_path, yaw):
    path = write_map(tmp_path, origin=[1, 2, 77])
    path.write_text(path.read_text().replace("77", yaw))
    assert (read_map(path).origin, read_map(path).yaw) == (1 + 2j, 0)
    path.write_text(path.read_text().replace("[1,", f"[{yaw},"))
    with pytest.raises(InputError, match=r"origin\[0\]: must be a finite number"):
        read_map(path)


@given(st.floats(-1e6, 1e6), st.floats(-1e6, 1e6), st.floats(-7, 7), st.floats(0.01, 2))
def test_the_origin_is_the_lower_left_corner(tmp_path_factory, x, y, yaw, size):
    keys = {"origin": [x, y, yaw], "resolution": size}
    walls, _ = read_map(write_map(tmp_path_factory.mktemp("m"), "..# ...", cells=1, **keys)).cells()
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
        assert read_map(path).cells().occupied.marked.ndim == 2


@pytest.mark.parametrize(
    "data", [b"P2\n# plain\n3 1\n15\n0 12 15\n", b"P5 3 1 65535\n\0\0\xcd\xcd\xff\xff"]
)
def test_plain_and_deep_pgm(tmp_path, data):
    path = write_map(tmp_path, image="a.pgm")
    (tmp_path / "a.pgm").write_bytes(data)
    assert [grid.marked.tolist() for grid in read_map(path).cells()] == [[[1, 0, 0]], [[0, 1, 0]]]


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (None, "floor.png cannot be read"),
        (b"hello", "is not a PGM, PNG"),
        (b"P5 100 100 255\nshort", "is a broken image"),
        (b"P2 2 2 255\n1 2 3", "is a broken image"),
        (b"P2 2 1 255\n1 x", "is a broken image"),
        (b"P2 2 1 255\n1 nan", "is a broken image"),
        (b"P2 2 1", "is a broken image"),
        (b"P2 7000 7000 255\n", f"has over {limits.MAP_CELLS:,} cells"),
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
