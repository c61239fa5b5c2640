"""Splits the text of a delimited file into rows and cells."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from shsvl_ros.errors import InputError
from shsvl_ros.scenario import limits
from shsvl_ros.scenario.reading.long_job import progress_printer
from shsvl_ros.scenario.reading.text import read_text

SEPARATORS = "\t;|, "
_TO_ASCII = {ord("−"): ord("-")} | {0xFEE0 + code: code for code in range(0x21, 0x7F)}  # full width
_COMMENT = re.compile(r"#(?![A-Z/0]{3,}[!?]?$)|sep=")  # #N/A is a cell
_PADDING = re.compile(r"[^\S\n]")
_BLOCK = 2**18
"""Characters that are split into lines at a time. Progress is reported between blocks."""


class Row(NamedTuple):
    """The cells on one line."""

    line: int
    cells: list[str]


class Fault(Exception):
    """An error in a table. Its arguments are a line number, or None, and a message."""


@contextmanager
def faults_of(path: Path) -> Iterator[None]:
    """Turn a `Fault` into an `InputError` that names the file."""
    try:
        yield
    except Fault as fault:
        line, message = fault.args
        raise InputError(f"{path}{f':{line}' if line else ''}: {message}") from None


def read_plain(path: Path) -> str:
    """Return a table's text, with ASCII for its digits and signs."""
    text = read_text(path, limits.DATA_BYTES)
    return text if text.isascii() else text.translate(_TO_ASCII)


def split(text: str, separator: str) -> list[Row]:
    """Return the rows that are neither blank nor comments, without empty cells at their ends."""
    return [Row(line, cells) for line, cells, _ in scan(text, separator)]


def scan(text: str, separator: str, name: str = "") -> Iterator[tuple[int, list[str], int]]:
    """Yield the line number, cells and written width of each row that is not blank or a comment.

    Empty cells at the end of a row are dropped, but count in its written width. If the file's
    `name` is given, a long read prints its progress.
    """
    if separator == " ":
        text = text.replace("\t", " ")
    reader = csv.reader(_lines(text, name), delimiter=separator, skipinitialspace=True)
    padded = _PADDING.search(text.replace(separator, "")) or '"' in text
    try:
        for cells in reader:
            written = len(cells)
            if padded:
                cells = [cell.strip() for cell in cells]
            while cells and not cells[-1]:
                cells.pop()
            if cells and not (cells[0].startswith(("#", "sep=")) and _COMMENT.match(cells[0])):
                yield reader.line_num, cells, written
    except csv.Error as error:
        raise Fault(reader.line_num, f"{error}; check the quotes above this line") from None


def _lines(text: str, name: str) -> Iterator[str]:
    progress, at = progress_printer(), 0
    while at < len(text):
        end = text.find("\n", at + _BLOCK) + 1 or len(text)
        yield from io.StringIO(text[at:end])
        at = end
        if name and at < len(text):
            progress(f"read {at / len(text):.0%} of {name}")
