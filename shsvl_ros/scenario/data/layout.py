"""How a data file is laid out: its separator, its header, and where its samples begin."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import chain, dropwhile, islice
from typing import NamedTuple

from shsvl_ros.scenario.data.columns import Selection, fold
from shsvl_ros.scenario.data.numerals import is_number
from shsvl_ros.scenario.data.rows import SEPARATORS, Fault, Row, scan, split
from shsvl_ros.scenario.reading.value import quoted

_TRIAL_LINES = 200
"""Lines on which a separator or a header is tried, so that detection is quick on a large file."""
_HEAD_ROWS = 5000
"""Rows at the top of a file from which its layout is detected. The rest are only streamed."""


class Layout(NamedTuple):
    """A file's detected layout. `rows` yields each sample's line number and its `width` cells."""

    separator: str
    heading: Row | None
    width: int
    rows: Iterator[tuple[int, list[str]]]


def layout_of(text: str, header: bool | None, selection: Selection, name: str) -> Layout:
    """Return the layout of the file `name`. With a `selection`, any cell may be text or empty."""
    loose = selection != Selection()
    is_sample = _has_number if loose else _is_sample
    separator = _separator(text, is_sample)
    scanned = scan(text, separator, name)
    head = list(islice(scanned, _HEAD_ROWS))
    rows = [Row(line, cells) for line, cells, _ in head]
    if loose:
        width = _full_width(head, separator)
        rows = [Row(n, c + [""] * (min(written, width) - len(c))) for n, c, written in head]
    heading, body = _named_body(rows, selection) or _body(rows, header, separator, is_sample)
    if not body:
        raise Fault(None, "has a header but no samples")
    if not loose:
        width = _usual_width(body)
    joined = heading and not any(map(is_number, heading.cells)) and _trimmed(heading.cells)

    def samples() -> Iterator[tuple[int, list[str]]]:
        for line, cells, written in chain(head, scanned):
            if line < body[0].line or cells == joined:  # Concatenated files repeat a header.
                continue
            if len(cells) == width:
                yield line, cells
            elif loose and len(cells) < width <= written:
                yield line, cells + [""] * (width - len(cells))
            elif selection.skip and len(cells) < width:  # The whole row counts as missing.
                yield line, [""] * width
            else:
                raise Fault(
                    line,
                    f"has {len(cells)} cells where most rows have {width}; fill in what is "
                    "missing, quote decimal commas, or put # before a line that is not data",
                )

    return Layout(separator, heading, width, samples())


def _is_sample(row: Row) -> bool:
    cells = [cell for cell in row.cells if cell]
    return len(cells) > 1 and all(map(is_number, cells[:-1]))


def _has_number(row: Row) -> bool:
    return len(row.cells) > 1 and any(map(is_number, row.cells))


def _trimmed(cells: list[str]) -> list[str]:
    return list(dropwhile(lambda cell: not cell, cells[::-1]))[::-1]


def _full_width(head: list[tuple[int, list[str], int]], separator: str) -> int:
    """Return the width of rows whose last cells may be empty."""
    if not head:
        raise _no_samples([])
    sizes = (len(cells) if separator == " " else written for _, cells, written in head)
    usual = Counter(sizes).most_common(1)[0][0]
    return max((len(cells) for _, cells, _ in head if len(cells) <= usual), default=usual)


def _named_body(rows: list[Row], selection: Selection) -> tuple[Row, list[Row]] | None:
    """Return the header row that has all the columns named in `selection`, and the rows below."""
    names = selection.names
    for k, row in enumerate(rows[:_TRIAL_LINES] if names else ()):
        if len(row.cells) > 1 and names <= set(map(fold, row.cells)):
            return row, list(dropwhile(lambda row: not _has_number(row), rows[k + 1 :]))
    return None


def _separator(text: str, is_sample: Callable[[Row], bool]) -> str:
    """Return the separator with which the most lines parse as samples."""
    lines = [
        line for line in text[: _HEAD_ROWS * _TRIAL_LINES].split("\n") if re.search(r"\d", line)
    ]
    trial = "\n".join(lines[:: 1 + len(lines) // _TRIAL_LINES])

    def score(separator: str) -> tuple[int, int]:
        try:
            rows = split(trial, separator)
        except Fault:
            return -1, 0
        return sum(map(is_sample, rows)), sum(len(row.cells) > 1 for row in rows)

    return max(SEPARATORS, key=score)


def _body(
    rows: list[Row], header: bool | None, separator: str, is_sample: Callable[[Row], bool]
) -> tuple[Row | None, list[Row]]:
    """Return the header, if there is one, and the samples. Title lines above them are dropped."""
    samples = list(islice((row for row in rows if is_sample(row)), _TRIAL_LINES))
    if not samples:
        raise _no_samples(rows)
    width = _usual_width(samples)
    first = next(k for k, row in enumerate(rows) if is_sample(row) and len(row.cells) == width)
    last_column = {row.cells[-1] for row in samples}

    def is_words(row: Row) -> bool:
        return not any(map(is_number, row.cells)) and row.cells[-1] not in last_column

    # A row that is shorter than the samples may be a title with a comma in it. But it may be a
    # header if the samples start with row numbers, as R writes them, or if their decimals may have
    # been split at commas. In those cases it is not dropped.
    numbered = all(row.cells[0] == str(k) for k, row in enumerate(samples, 1))
    suspect = numbered or not _has_decimals(samples)

    def is_title(row: Row) -> bool:
        if len(row.cells) == width or is_number(row.cells[0]):
            return False
        whole = separator == " " or sum(map(bool, row.cells)) == 1
        return whole or (len(row.cells) < width and not suspect)

    for k, row in enumerate(rows[: first + 1]):
        if header is not False and len(row.cells) == width and (header or is_words(row)):
            return row, list(dropwhile(is_words, rows[k + 1 :]))  # Skip any row of units.
    rows = list(dropwhile(is_title, rows))
    named = [cell for cell in rows[0].cells if cell]
    if header is None and named == [str(k) for k in range(len(named))] and len(named) > 1:
        raise Fault(rows[0].line, "may be column numbers; set `objective.header` true or false")
    return None, rows


def _no_samples(rows: list[Row]) -> Fault:
    rule = "a row must be numbers, then one label or target"
    mend = "move or delete it, or name the `objective.target` and `features`"
    for line, cells in rows:
        if len(cells) > 1 and any(map(is_number, cells)):
            word = next(cell for cell in cells if not is_number(cell))
            return Fault(
                line,
                f"{quoted(word)} is not a number; {rule}, so {mend}",
            )
    return Fault(None, f"has no samples; {rule}")


def _has_decimals(rows: list[Row]) -> bool:
    return any("." in cell or "," in cell for row in rows for cell in row.cells)


def _usual_width(rows: list[Row]) -> int:
    return Counter(len(row.cells) for row in rows).most_common(1)[0][0]
