"""A data file as people save it: features, then a target or a label, one sample to a row.

No row that could be a sample is ever skipped, and what could be read two ways is refused.
"""

import csv
import io
import math
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from itertools import dropwhile, islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from shsvl_ros.core.arrays import Array
from shsvl_ros.errors import InputError
from shsvl_ros.scenario import limits
from shsvl_ros.scenario.data.numerals import decimal_mark, is_number, parse
from shsvl_ros.scenario.text import read_text
from shsvl_ros.scenario.value import quoted

_SEPARATORS = "\t;|, "
_TRIAL_LINES = 200
_GAP_WORDS = {"nan", "na", "n/a", "#n/a", "null", "inf", "-inf", "?"}
_TO_ASCII = {ord("−"): ord("-")} | {0xFEE0 + code: code for code in range(0x21, 0x7F)}  # full width


@dataclass(frozen=True)
class Table:
    """The samples of one file."""

    path: Path
    features: Array
    numbers: Array
    """Every numeric column: the features, and the last too unless it holds labels."""
    labels: list[str]
    lines: list[int]

    @staticmethod
    def label(cell: str) -> str:
        """Return one spelling for all those of a label: `Pass` is `pass`, and `+1,0` is `1`."""
        number = parse(cell.replace(",", "."), ".")
        if number is None:
            return unicodedata.normalize("NFC", cell).casefold()
        return f"{number + 0.0:.15g}"


class _Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def is_sample(self) -> bool:
        cells = [cell for cell in self.cells if cell]
        return len(cells) > 1 and all(map(is_number, cells[:-1]))


def read_table(
    path: Path, *, labelled: bool, header: bool | None = None, decimal: str | None = None
) -> Table:
    """Read a data file. Whether it has a header, and its decimal mark, are found unless given."""
    text = read_text(path, limits.DATA_BYTES).translate(_TO_ASCII)
    try:
        separator = _separator(text)
        heading, rows = _body(_split(text, separator), header, separator)
        rows = _columns(heading, rows)
        if separator == "," and heading is None and decimal is None:
            _refuse_split_decimals(rows)
        numeric = [_Row(line, cells[:-1]) for line, cells in rows] if labelled else rows
        numbers = _numbers(numeric, separator, decimal)
        labels = _labels(rows) if labelled else []
    except _Fault as fault:
        line, message = fault.args
        raise InputError(f"{path}{f':{line}' if line else ''}: {message}") from None
    features = numbers if labelled else numbers[:, :-1]
    return Table(path, features, numbers, labels, [row.line for row in rows])


class _Fault(Exception):
    """A line, or None, and what is wrong there."""


def _separator(text: str) -> str:
    """Return the separator that makes samples of the most lines."""
    lines = [line for line in text.split("\n") if re.search(r"\d", line)]
    trial = "\n".join(lines[:: 1 + len(lines) // _TRIAL_LINES])

    def score(separator: str) -> tuple[int, int]:
        try:
            rows = _split(trial, separator)
        except _Fault:
            return -1, 0
        return sum(row.is_sample for row in rows), sum(len(row.cells) > 1 for row in rows)

    return max(_SEPARATORS, key=score)


def _split(text: str, separator: str) -> list[_Row]:
    """Return the rows that are neither blank nor comments, without empty cells at their ends."""
    if separator == " ":
        text = text.replace("\t", " ")
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows = []
    try:
        for raw in reader:
            cells = [cell.strip() for cell in raw]
            while cells and not cells[-1]:
                cells.pop()
            if cells and not re.match(r"#(?![A-Z/0]{3,}[!?]?$)|sep=", cells[0]):  # #N/A is a cell
                rows.append(_Row(reader.line_num, cells))
    except csv.Error as error:
        raise _Fault(reader.line_num, f"{error}; check the quotes above this line") from None
    return rows


def _body(rows: list[_Row], header: bool | None, separator: str) -> tuple[_Row | None, list[_Row]]:
    """Return the header, if there is one, and the samples. Titles stand above either."""
    samples = list(islice((row for row in rows if row.is_sample), _TRIAL_LINES))
    if not samples:
        raise _no_samples(rows)
    width = _usual_width(samples)
    first = next(k for k, row in enumerate(rows) if row.is_sample and len(row.cells) == width)
    last_column = {row.cells[-1] for row in samples}

    def is_words(row: _Row) -> bool:
        return not any(map(is_number, row.cells)) and row.cells[-1] not in last_column

    # A few words may be a title with a comma in it. Above row numbers, as R writes them, or above
    # what may be decimals split at their commas, they may instead be a header that does not fit.
    numbered = all(row.cells[0] == str(k) for k, row in enumerate(samples, 1))
    suspect = numbered or not _has_decimals(samples)

    def is_title(row: _Row) -> bool:
        if len(row.cells) == width or is_number(row.cells[0]):
            return False
        whole = separator == " " or sum(map(bool, row.cells)) == 1
        return whole or (len(row.cells) < width and not suspect)

    for k, row in enumerate(rows[: first + 1]):
        if header is not False and len(row.cells) == width and (header or is_words(row)):
            body = dropwhile(is_words, rows[k + 1 :])  # a row of units, say
            joined = row.cells if is_words(row) else None  # joined files repeat their header
            return row, [sample for sample in body if sample.cells != joined]
    rows = list(dropwhile(is_title, rows))
    named = [cell for cell in rows[0].cells if cell]
    if header is None and named == [str(k) for k in range(len(named))] and len(named) > 1:
        raise _Fault(rows[0].line, "may be column numbers; set `objective.header` true or false")
    return None, rows


def _no_samples(rows: list[_Row]) -> _Fault:
    rule = "a row must be numbers, then one label or target"
    for line, cells in rows:
        if len(cells) > 1 and any(map(is_number, cells)):
            word = next(cell for cell in cells if not is_number(cell))
            return _Fault(line, f"{quoted(word)} is not a number; {rule}, so move or delete it")
    return _Fault(None, f"has no samples; {rule}")


def _has_decimals(rows: list[_Row]) -> bool:
    return any("." in cell or "," in cell for row in rows for cell in row.cells)


def _usual_width(rows: list[_Row]) -> int:
    return Counter(len(row.cells) for row in rows).most_common(1)[0][0]


def _columns(heading: _Row | None, rows: list[_Row]) -> list[_Row]:
    """Return the rows, all of one width, without empty columns or a data frame's row numbers."""
    if not rows:
        raise _Fault(None, "has a header but no samples")
    width = _usual_width(rows)
    for line, cells in rows:
        if len(cells) != width:
            raise _Fault(
                line,
                f"has {len(cells)} cells where most rows have {width}; fill in what is missing, "
                "quote decimal commas, or put # before a line that is not data",
            )
    kept = [k for k in range(width) if any(row.cells[k] for row in rows)]
    if heading and not heading.cells[kept[0]]:
        if not all(row.cells[kept[0]].isdigit() for row in rows):
            raise _Fault(heading.line, "the first column has no name; name it, or delete it")
        kept = kept[1:]
    if len(kept) < 2:
        raise _Fault(None, "needs at least two columns: features, then a label or target")
    return rows if len(kept) == width else [_Row(n, [cells[k] for k in kept]) for n, cells in rows]


def _refuse_split_decimals(rows: list[_Row]) -> None:
    """Refuse -0,5,1,07: unquoted decimal commas, which would pass for twice as many integers."""
    if _has_decimals(rows):
        return
    for line, cells in rows:
        if any(re.fullmatch(r"-0|0\d+", cell) for cell in cells):
            raise _Fault(
                line,
                "commas seem to mark decimals as well as columns; separate columns with "
                "semicolons, or set `objective.decimal: point` if these are whole numbers",
            )


def _numbers(rows: list[_Row], separator: str, decimal: str | None) -> Array:
    mark, doubtful = decimal, None
    if mark is None:
        cells = (cell for row in rows for cell in row.cells)
        mark, doubtful = decimal_mark(cells, usual="," if separator == ";" else ".")
    numbers = []
    for line, row in rows:
        for cell in row:
            number = parse(cell, mark)
            if cell == doubtful:
                mend = "set `objective.decimal` to point or comma"
                raise _Fault(line, f"{quoted(cell)} may have decimals or thousands; {mend}")
            if number is None and is_number(cell):
                mend = "use one decimal mark throughout"
                raise _Fault(
                    line, f"{quoted(cell)} is no number if decimals follow `{mark}`; {mend}"
                )
            if number is None or not math.isfinite(number):
                what = quoted(cell) if cell else "an empty cell"
                raise _Fault(line, f"{what} is not a finite number; mend it or delete the row")
            numbers.append(number)
    return np.array(numbers).reshape(len(rows), -1)


def _labels(rows: list[_Row]) -> list[str]:
    spellings = {cell: Table.label(cell) for cell in {row.cells[-1] for row in rows}}
    for line, cells in rows:
        if spellings[cells[-1]] in _GAP_WORDS:
            raise _Fault(line, f"{quoted(cells[-1])} is no label; mend it or delete the row")
    return [spellings[row.cells[-1]] for row in rows]
