"""Reads a CSV file of link losses.

A row says that from `time` on, `hearer` loses the share `loss` of the packets from `sender`.
"""

import math
import re
from collections.abc import Collection, Iterable, Iterator
from itertools import chain, islice, pairwise
from pathlib import Path
from typing import Any

import numpy as np

from shsvl_ros.common.arrays import Array
from shsvl_ros.faults.loss_trace import LossTrace
from shsvl_ros.scenario.data.cells import Cells
from shsvl_ros.scenario.data.numerals import decimal_mark, parse
from shsvl_ros.scenario.data.rows import SEPARATORS, Fault, Row, faults_of, read_plain, scan, split
from shsvl_ros.scenario.reading.names import is_name
from shsvl_ros.scenario.reading.value import quoted, suggestion

COLUMNS = ("time", "sender", "hearer", "loss")
_FORM = f"a row is {','.join(COLUMNS)}"
_TRIAL_LINES = 50
"""Lines at the top of a file in which the separator and the header are looked for."""
_Heading = dict[str, tuple[int, str]]
"""Each column's index and unit, by its name."""
_UNITS = {"time": ("", "s", "sec", "seconds"), "loss": ("", "share", "%")}
_UNIX_TIME = 1e9
"""The seconds from 1970 to 2001. No run lasts so long, so a later time is a clock's reading."""
_UNIX_UNITS = ("seconds", "milliseconds", "microseconds", "nanoseconds")


def read_links(
    path: Path, names: Collection[str] | None
) -> tuple[dict[str, dict[str, LossTrace]], list[str]]:
    """Return each link's trace, by hearer and then by sender, and any warnings.

    `names` are the robots that the file may name, or None if it may name any.
    """
    text = read_plain(path)
    with faults_of(path):
        separator = _separator(text)
        lines = scan(text, separator, path.name)
        head = [Row(line, cells) for line, cells, _ in islice(lines, 2 * _TRIAL_LINES)]
        head, heading, header = _split_header(head)
        grid = Cells.of(_body(chain(head, lines), heading, header), len(COLUMNS))
        _require_names(grid, None if names is None else set(names))
        times, losses = _numbers(grid, separator, heading["loss"][1] == "%")
        times, warning = _from_the_start(times)
        return _traces(grid, times, losses), [f"{path}: {warning}"] if warning else []


def _separator(text: str) -> str:
    """Return the separator that best splits the first lines into a header and four columns."""
    trial = "\n".join(text.strip().split("\n", _TRIAL_LINES)[:_TRIAL_LINES])

    def score(separator: str) -> float:
        try:
            rows = split(trial, separator)
        except Fault:
            return -1
        return sum(2 * bool(_heading(row)) + min(len(row.cells) / len(COLUMNS), 1) for row in rows)

    return max(SEPARATORS, key=score)


def _heading(row: Row) -> _Heading | None:
    """Return the index and the unit of each column, if `row` names them all."""
    found = {}
    for place, cell in enumerate(row.cells):
        word, _, unit = re.sub(r"[\s_()\[\]]+", " ", cell.lower()).strip().partition(" ")
        if word in COLUMNS:
            if word in found:
                raise Fault(row.line, f"has two columns for `{word}`; delete or rename one")
            found[word] = place, unit
    return found if len(found) == len(COLUMNS) else None


def _units(row: Row, heading: _Heading) -> _Heading | None:
    """Return the heading of the numeric columns, if `row` gives nothing but their units."""
    cells = dict(enumerate(cell.lower().strip("()[]-") for cell in row.cells))
    units = {word: (heading[word][0], cells.get(heading[word][0], "")) for word in _UNITS}
    named = any(cells.get(heading[word][0]) not in (None, "", "name") for word in COLUMNS[1:3])
    return None if named or any(re.search(r"\d", unit) for _, unit in units.values()) else units


def _split_header(rows: list[Row]) -> tuple[list[Row], _Heading, list[str] | None]:
    """Split the first rows into the data rows, the columns' heading, and any header's cells."""
    first = next((k for k, row in enumerate(rows) if re.match(r"[-+.,]?\d", _first(row))), None)
    above = enumerate(rows[: min(first or _TRIAL_LINES, _TRIAL_LINES)] if first != 0 else ())
    at, heading = next(((k, found) for k, row in above if (found := _heading(row))), (0, None))
    if heading is None:
        if not rows:
            raise Fault(None, f"is empty; {_FORM}")
        while len(rows) > 1 and _is_title(rows[0]):
            rows = rows[1:]
        filled = sorted({place for row in rows for place, cell in enumerate(row.cells) if cell})
        places = filled if len(filled) == len(COLUMNS) else range(len(COLUMNS))  # Skip empty ones.
        heading, header = {word: (k, "") for word, k in zip(COLUMNS, places, strict=True)}, None
    else:
        header, rows = rows[at].cells, rows[at + 1 :]
        if rows and (units := _units(rows[0], heading)):
            heading, rows = heading | units, rows[1:]
    for word, known in _UNITS.items():
        if heading[word][1] not in known:
            mend = "give time in seconds, and loss as a share"
            raise Fault(None, f"has `{word}` in {quoted(heading[word][1])}; {mend}")
    return rows, heading, header


def _first(row: Row) -> str:
    """Return the first cell that is not empty."""
    return next(filter(None, row.cells))


def _is_title(row: Row) -> bool:
    return sum(map(bool, row.cells)) == 1 and not _first(row)[0].isdigit()


def _body(
    rows: Iterable[tuple[Any, ...]], heading: _Heading, header: list[str] | None
) -> Iterator[tuple[int, list[str]]]:
    """Yield each row's line number, and its cells in the order of `COLUMNS`."""
    places = [heading[word][0] for word in COLUMNS]
    least = max(places) + 1
    most = len(header) if header else least
    for line, cells, *_ in rows:
        if not least <= len(cells) <= most:
            mend = "fill in what is missing" if len(cells) < least else "quote any decimal commas"
            raise Fault(line, f"does not have the cells of {','.join(COLUMNS)}; {mend}")
        if cells != header:  # Concatenated files repeat their header.
            yield line, [cells[place] for place in places]


def _require_names(grid: Cells, names: set[str] | None) -> None:
    ends = grid.columns([1, 2])
    if found := ends.first(~ends.map(is_name if names is None else names.__contains__)):
        line, name = found
        if names is None:
            raise Fault(line, f"{quoted(name)} cannot be a robot's name; {_FORM}")
        mend = suggestion(name, sorted(names))
        raise Fault(line, f"no robot is named {quoted(name)}; {mend} ({_FORM})")
    if found := ends.first(ends.cells[:, :1] == ends.cells[:, 1:]):
        raise Fault(found[0], f"{found[1]} cannot hear itself; delete the row")


def _numbers(grid: Cells, separator: str, percent: bool) -> tuple[Array, Array]:
    """Return each row's time and loss."""
    numerals = (grid.words[k].rstrip("% ") for k in grid.columns([0, 3]).used)
    mark, doubtful = decimal_mark(numerals, usual="," if separator == ";" else ".")

    def number(cell: str) -> float:
        found = None if cell == doubtful else parse(cell, mark)
        return math.nan if found is None else found

    def share(cell: str) -> float:
        return number(cell.rstrip("% ")) / (100 if percent or cell.endswith("%") else 1)

    whens, shares = grid.columns([0]), grid.columns([3])
    times, losses = whens.map(number, float), shares.map(share, float)
    if found := whens.first(~((times >= 0) & (times < math.inf))):
        raise Fault(found[0], f"the time {quoted(found[1])} must be seconds, 0 or more; {_FORM}")
    if found := shares.first(~((losses >= 0) & (losses <= 1))):
        mend = "must be from 0 to 1, or a percentage with %"
        raise Fault(found[0], f"the loss {quoted(found[1])} {mend}")
    return times[:, 0], losses[:, 0]


def _from_the_start(times: Array) -> tuple[Array, str | None]:
    """Return the times in seconds from the start, with a warning if they are Unix times."""
    if not len(times) or times.max() < _UNIX_TIME:
        return times, None
    if times.min() < _UNIX_TIME:
        return times, "some rows have Unix times, and never apply; count seconds from the start"
    unit = min(int(math.log10(times.min() / _UNIX_TIME) / 3), len(_UNIX_UNITS) - 1)
    warning = (
        f"its times are Unix times in {_UNIX_UNITS[unit]}, so the earliest is taken as the start"
    )
    return (times - times.min()) / 1000**unit, warning


def _traces(grid: Cells, times: Array, losses: Array) -> dict[str, dict[str, LossTrace]]:
    order = np.lexsort((times, grid.cells[:, 1], grid.cells[:, 2]))
    ends, times, losses = grid.cells[order, 1:3], times[order], losses[order]
    same_link = (ends[1:] == ends[:-1]).all(axis=1)
    repeated = same_link & (times[1:] == times[:-1])
    for row in np.flatnonzero(repeated & (losses[1:] != losses[:-1])) + 1:
        sender, hearer = (grid.words[k] for k in ends[row])
        clash = f"gives {sender} to {hearer} a second loss at {times[row]:g} s; keep one"
        raise Fault(int(grid.lines[order[row]]), clash)
    ends, times, losses = (np.delete(c, np.flatnonzero(repeated), 0) for c in (ends, times, losses))
    traces: dict[str, dict[str, LossTrace]] = {}
    starts = np.flatnonzero(np.diff(ends, axis=0, prepend=-1).any(axis=1)).tolist()
    for first, end in pairwise([*starts, len(ends)]):
        sender, hearer = (grid.words[k] for k in ends[first])
        columns = (tuple(column[first:end].tolist()) for column in (times, losses))
        traces.setdefault(hearer, {})[sender] = LossTrace(*columns)
    return traces
