"""A data file as people save it: features, then a target or a label, one sample to a row.

No row that could be a sample is ever skipped, and what could be read two ways is refused.
"""

import math
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from itertools import dropwhile, islice
from pathlib import Path

import numpy as np

from shsvl_ros.core.arrays import Array
from shsvl_ros.scenario.data.numerals import decimal_mark, is_number, parse
from shsvl_ros.scenario.data.rows import SEPARATORS, Fault, Row, faults_of, read_plain, split
from shsvl_ros.scenario.value import quoted

_TRIAL_LINES = 200
_GAP_WORDS = {"nan", "na", "n/a", "#n/a", "null", "inf", "-inf", "?"}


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


def _is_sample(row: Row) -> bool:
    cells = [cell for cell in row.cells if cell]
    return len(cells) > 1 and all(map(is_number, cells[:-1]))


def read_table(
    path: Path, *, labelled: bool, header: bool | None = None, decimal: str | None = None
) -> Table:
    """Read a data file. Whether it has a header, and its decimal mark, are found unless given."""
    text = read_plain(path)
    with faults_of(path):
        separator = _separator(text)
        heading, rows = _body(split(text, separator), header, separator)
        rows = _columns(heading, rows)
        if separator == "," and heading is None and decimal is None:
            _refuse_split_decimals(rows)
        numeric = [Row(line, cells[:-1]) for line, cells in rows] if labelled else rows
        numbers = _numbers(numeric, separator, decimal)
        labels = _labels(rows) if labelled else []
    features = numbers if labelled else numbers[:, :-1]
    return Table(path, features, numbers, labels, [row.line for row in rows])


def _separator(text: str) -> str:
    """Return the separator that makes samples of the most lines."""
    lines = [line for line in text.split("\n") if re.search(r"\d", line)]
    trial = "\n".join(lines[:: 1 + len(lines) // _TRIAL_LINES])

    def score(separator: str) -> tuple[int, int]:
        try:
            rows = split(trial, separator)
        except Fault:
            return -1, 0
        return sum(_is_sample(row) for row in rows), sum(len(row.cells) > 1 for row in rows)

    return max(SEPARATORS, key=score)


def _body(rows: list[Row], header: bool | None, separator: str) -> tuple[Row | None, list[Row]]:
    """Return the header, if there is one, and the samples. Titles stand above either."""
    samples = list(islice((row for row in rows if _is_sample(row)), _TRIAL_LINES))
    if not samples:
        raise _no_samples(rows)
    width = _usual_width(samples)
    first = next(k for k, row in enumerate(rows) if _is_sample(row) and len(row.cells) == width)
    last_column = {row.cells[-1] for row in samples}

    def is_words(row: Row) -> bool:
        return not any(map(is_number, row.cells)) and row.cells[-1] not in last_column

    # A few words may be a title with a comma in it. Above row numbers, as R writes them, or above
    # what may be decimals split at their commas, they may instead be a header that does not fit.
    numbered = all(row.cells[0] == str(k) for k, row in enumerate(samples, 1))
    suspect = numbered or not _has_decimals(samples)

    def is_title(row: Row) -> bool:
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
        raise Fault(rows[0].line, "may be column numbers; set `objective.header` true or false")
    return None, rows


def _no_samples(rows: list[Row]) -> Fault:
    rule = "a row must be numbers, then one label or target"
    for line, cells in rows:
        if len(cells) > 1 and any(map(is_number, cells)):
            word = next(cell for cell in cells if not is_number(cell))
            return Fault(line, f"{quoted(word)} is not a number; {rule}, so move or delete it")
    return Fault(None, f"has no samples; {rule}")


def _has_decimals(rows: list[Row]) -> bool:
    return any("." in cell or "," in cell for row in rows for cell in row.cells)


def _usual_width(rows: list[Row]) -> int:
    return Counter(len(row.cells) for row in rows).most_common(1)[0][0]


def _columns(heading: Row | None, rows: list[Row]) -> list[Row]:
    """Return the rows, all of one width, without empty columns or a data frame's row numbers."""
    if not rows:
        raise Fault(None, "has a header but no samples")
    width = _usual_width(rows)
    for line, cells in rows:
        if len(cells) != width:
            raise Fault(
                line,
                f"has {len(cells)} cells where most rows have {width}; fill in what is missing, "
                "quote decimal commas, or put # before a line that is not data",
            )
    kept = [k for k in range(width) if any(row.cells[k] for row in rows)]
    if heading and not heading.cells[kept[0]]:
        if not all(row.cells[kept[0]].isdigit() for row in rows):
            raise Fault(heading.line, "the first column has no name; name it, or delete it")
        kept = kept[1:]
    if len(kept) < 2:
        raise Fault(None, "needs at least two columns: features, then a label or target")
    return rows if len(kept) == width else [Row(n, [cells[k] for k in kept]) for n, cells in rows]


def _refuse_split_decimals(rows: list[Row]) -> None:
    """Refuse -0,5,1,07: unquoted decimal commas, which would pass for twice as many integers."""
    if _has_decimals(rows):
        return
    for line, cells in rows:
        if any(re.fullmatch(r"-0|0\d+", cell) for cell in cells):
            raise Fault(
                line,
                "commas seem to mark decimals as well as columns; separate columns with "
                "semicolons, or set `objective.decimal: point` if these are whole numbers",
            )


def _numbers(rows: list[Row], separator: str, decimal: str | None) -> Array:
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
                raise Fault(line, f"{quoted(cell)} may have decimals or thousands; {mend}")
            if number is None and is_number(cell):
                mend = "use one decimal mark throughout"
                raise Fault(
                    line, f"{quoted(cell)} is no number if decimals follow `{mark}`; {mend}"
                )
            if number is None or not math.isfinite(number):
                what = quoted(cell) if cell else "an empty cell"
                raise Fault(line, f"{what} is not a finite number; mend it or delete the row")
            numbers.append(number)
    return np.array(numbers).reshape(len(rows), -1)


def _labels(rows: list[Row]) -> list[str]:
    spellings = {cell: Table.label(cell) for cell in {row.cells[-1] for row in rows}}
    for line, cells in rows:
        if spellings[cells[-1]] in _GAP_WORDS:
            raise Fault(line, f"{quoted(cells[-1])} is no label; mend it or delete the row")
    return [spellings[row.cells[-1]] for row in rows]
