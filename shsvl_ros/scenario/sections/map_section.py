"""The `map` section: a map and its keep-out mask, made into a building for the robots' size."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from shsvl_ros.core.reformulations.zone import Zone
from shsvl_ros.drive.settings import Drive
from shsvl_ros.errors import InputError
from shsvl_ros.maps.building import Building
from shsvl_ros.scenario.data.map_file import Cells, MapFile, read_map
from shsvl_ros.scenario.reading.text import locate
from shsvl_ros.scenario.reading.value import Value

KEYS = ("file", "keepout", "unscanned")


def read_building(
    root: Value, drive: Drive, places: Mapping[str, complex], zone: Zone | None, folder: Path
) -> tuple[Building, list[str]]:
    """Return the building in which robots must reach the `places` and the `zone`, and warnings.

    Earlier releases read maps as Humble does. A scenario that works only so still runs, with a
    warning, unless it gives `unscanned`.
    """
    section = root["map"]
    if isinstance(section.data, str):
        section = replace(section, data={"file": section.data})
    floor = _read(section.allow(KEYS)["file"], folder)
    mask = _read(section["keepout"], folder) if section["keepout"] else None
    given = section["unscanned"]
    unscanned = given.choice(("blocked", "free")) if given else "blocked"

    def build(cells: Cells, keepout: Cells | None) -> Building:
        walls, unknown = cells
        blocked = replace(walls, marked=walls.marked | unknown.marked)
        blocked = blocked.joined(keepout.occupied) if keepout else blocked
        with section.error_context():
            building = Building(walls, blocked, drive.radius, drive.clearance, places)
        if zone:
            with root["zone"].error_context():
                building.within(zone)
        return building

    keepout = mask.cells() if mask else None
    warnings = [*_warnings(section, floor, mask, keepout)]
    try:
        return build(floor.cells(unscanned), keepout), warnings
    except InputError as error:
        if given:
            raise
        try:
            keepout = mask.cells_as_on_humble() if mask else None
            building = build(floor.cells_as_on_humble(), keepout)
        except InputError:
            raise error from None
        lenient = (
            f"{error}. The map is therefore read as Humble reads it, and robots may drive where it "
            "was never scanned; set `map.unscanned` to `blocked` or `free` to decide"
        )
        return building, [*warnings, lenient]


def _read(value: Value, folder: Path) -> MapFile:
    name = value.text()
    with value.error_context():
        return read_map(locate(name, folder))


def _warnings(
    section: Value, floor: MapFile, mask: MapFile | None, keepout: Cells | None
) -> Iterator[str]:
    for key, file in (("file", floor), ("keepout", mask)):
        if file and file.is_turned:
            yield (
                f"the origin of {section[key].text()} has a yaw of {file.yaw:g} rad. That turns "
                "the map here, but AMCL and Nav2's costmaps ignore it, so their walls lie "
                "elsewhere; if you use either, turn the image instead, and set the yaw to 0"
            )
    if section["unscanned"] and floor.mode != "trinary":
        yield f"map.unscanned does nothing, because the map's `mode` is {floor.mode}, not trinary"
    if keepout and keepout.occupied.marked.any():
        cells = floor.cells().occupied
        if not cells.covers(*cells.index(keepout.occupied.centres())).any():
            yield "the keep-out mask lies wholly off the map; check its `origin` and `resolution`"
    elif keepout:
        yield (
            f"the keep-out mask {section['keepout'].text()} has no occupied cell, so it keeps "
            "robots out of nothing; paint its areas in black, and wholly opaque"
        )
