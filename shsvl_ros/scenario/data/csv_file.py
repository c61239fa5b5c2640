"""Reads a CSV file of samples, one to a row: the features, and a target or a label.

No row that could be a sample is skipped unless the scenario asks, and ambiguous input is refused.
"""

import math
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from shsvl_ros.common.arrays import Array
from shsvl_ros.scenario.data.cells import Cells
from shsvl_ros.scenario.data.columns import Selection, name_of
from shsvl_ros.scenario.data.layout import layout_of
from shsvl_ros.scenario.data.numerals import decimal_mark, is_number, parse
from shsvl_ros.scenario.data.rows import Fault, Row, faults_of, read_plain
from shsvl_ros.scenario.reading.value import quoted

_GAP_WORDS = {"", "nan", "na", "n/a", "#n/a", "null", "inf", "-inf", "?"}
"""Cells that mean a missing value in any column."""
_NUMERIC_GAPS = _GAP_WORDS | {"none", "-", "--", ".", "#div/0!", "#value!", "#num!"}
"""Cells that mean a missing value in a numeric column. The extra ones could be valid labels."""
_SKIP = "or set `objective.missing: skip`"


@dataclass(frozen=True)
class Table:
    """The samples of one file."""

    path: Path
    features: Array
    numbers: Array
    """Every numeric column: the features, and the target too unless it holds labels."""
    labels: list[str]
    lines: Array
    names: tuple[str, ...]
    """The names of the feature columns, followed by the target's."""
    skipped: int
    """The number of rows that were skipped for a missing value."""
    warnings: tuple[str, ...]
    """Warnings for the user about likely mistakes in the file."""

    @property
    def rows(self) -> int:
        """How many samples are used."""
        return len(self.lines)

    @staticmethod
    def label(cell: str) -> str:
        """Return a label in normal form: `Pass` becomes `pass`, and `+1,0` becomes `1`."""
        number = parse(cell.replace(",", "."), ".")
        if number is None:
            return unicodedata.normalize("NFC", cell).casefold()
        return f"{number + 0.0:.15g}"


def read_table(
    path: Path,
    *,
    labelled: bool,
    header: bool | None = None,
    decimal: str | None = None,
    selection: Selection = Selection(),  # noqa: B008 (a tuple)
) -> Table:
    """Read a data file. Whether it has a header, and its decimal mark, are found unless given."""
    with faults_of(path):
        separator, heading, width, rows = layout_of(read_plain(path), header, selection, path.name)
        whole, titles = Cells.of(rows, width), heading.cells if heading else []
        if not len(whole.lines):
            raise Fault(None, "has a header but no samples")
        places = selection.places(titles, _usable(heading, whole, selection), width)
        grid = whole.columns(places)
        if separator == "," and heading is None and decimal is None:
            _refuse_split_decimals(grid)
        numeric = range(len(places) - labelled)
        grid = _complete(grid, numeric) if selection.skip else grid
        numbers = _numbers(grid.columns(numeric), separator, decimal)
        labels = _labels(grid.columns([-1])) if labelled else []
    names = tuple(name_of(place, titles) for place in places)
    warnings = tuple(f"{path}: {doubt}" for doubt in selection.warnings(names, numbers))
    features, skipped = numbers if labelled else numbers[:, :-1], len(whole.lines) - len(numbers)
    return Table(path, features, numbers, labels, grid.lines, names, skipped, warnings)


def _usable(heading: Row | None, grid: Cells, selection: Selection) -> list[int]:
    """Return the columns that are neither empty nor a data frame's row numbers."""
    filled = grid.map(bool).any(axis=0)
    kept: list[int] = np.flatnonzero(filled).tolist()
    if heading and kept and not "".join(heading.cells[kept[0] : kept[0] + 1]):
        numbered = grid.columns(kept[:1]).map(lambda word: word.isdigit() or not word).all()
        if not (numbered or selection.features):
            raise Fault(heading.line, "the first column has no name; name it, or delete it")
        return kept[1:]
    return kept


def _complete(grid: Cells, numeric: range) -> Cells:
    """Return the rows that have no missing value."""
    gaps = grid.columns(numeric).map(lambda word: word.lower() in _NUMERIC_GAPS).any(axis=1)
    gaps |= grid.columns([-1]).map(lambda word: word.lower() in _GAP_WORDS)[:, 0]
    if gaps.all():
        raise Fault(None, "has a missing value in every row; leave that column out of `features`")
    return grid.rows(~gaps)


def _refuse_split_decimals(grid: Cells) -> None:
    """Refuse -0,5,1,07: unquoted decimal commas, which would pass for twice as many integers."""
    if any("." in grid.words[k] or "," in grid.words[k] for k in grid.used):
        return
    if found := grid.first(grid.map(lambda word: bool(re.fullmatch(r"-0|0\d+", word)))):
        raise Fault(
            found[0],
            "commas seem to mark decimals as well as columns; separate columns with "
            "semicolons, or set `objective.decimal: point` if these are whole numbers",
        )


def _numbers(grid: Cells, separator: str, decimal: str | None) -> Array:
    mark, doubtful = decimal or "", None
    if not mark:
        words = map(grid.words.__getitem__, grid.used)
        mark, doubtful = decimal_mark(words, usual="," if separator == ";" else ".")
    numbers = grid.map(lambda word: math.nan if word == doubtful else parse(word, mark), float)
    if not (found := grid.first(~np.isfinite(numbers))):
        return numbers
    line, cell = found
    if cell == doubtful:
        mend = "set `objective.decimal` to point or comma"
        raise Fault(line, f"{quoted(cell)} may have decimals or thousands; {mend}")
    if is_number(cell) and parse(cell, mark) is None:
        mend = "use one decimal mark throughout"
        raise Fault(line, f"{quoted(cell)} is no number if decimals follow `{mark}`; {mend}")
    mend = _SKIP if cell.lower() in _NUMERIC_GAPS else "or name the `objective.features`"
    what = quoted(cell) if cell else "an empty cell"
    raise Fault(line, f"{what} is not a finite number; mend it or delete the row, {mend}")


def _labels(column: Cells) -> list[str]:
    labels = column.map(Table.label, object)
    if found := column.first(column.map(lambda word: word.lower() in _GAP_WORDS)):
        line, cell = found
        raise Fault(line, f"{quoted(cell)} is no label; mend it or delete the row, {_SKIP}")
    return list(labels[:, 0].tolist())
