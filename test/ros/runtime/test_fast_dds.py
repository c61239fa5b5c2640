"""Which Fast DDS is loaded, and what follows from its release."""

import pytest

from shsvl_ros.ros.runtime import fast_dds


@pytest.mark.parametrize(
    ("files", "version"),
    [
        (["libfastrtps.so.2.6.12"], (2, 6, 12)),
        (["libfastrtps.so.2.14", "libfastrtps.so.2.14.5", "libfastrtps.so.2.6.1"], (2, 14, 5)),
        (["libfastdds.so"], ()),
    ],
)
def test_the_version_is_read_from_the_longest_name_of_the_library(tmp_path, files, version):
    for name in files:
        (tmp_path / name).touch()
    assert fast_dds.version_of(tmp_path / files[0]) == version


@pytest.mark.parametrize(("version", "rescans"), [((2, 6, 12), False), ((), False), (None, True)])
def test_only_a_release_that_updates_its_readers_is_rescanned(ros, monkeypatch, version, rescans):
    from shsvl_ros.ros.runtime import addresses

    node = ros.create_node("rescanned")
    if fast_dds.version_of(fast_dds.loaded_library()) < (2, 14, 4):
        assert "fastrtps" not in ros.get_rmw_implementation_identifier() or not addresses._rescan()
        pytest.skip("needs Fast DDS 2.14.4 or later")
    if version is not None:
        monkeypatch.setattr(fast_dds, "version_of", lambda _: version)
    assert addresses._rescan() == rescans
    node.destroy_node()
