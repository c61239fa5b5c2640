"""The rows and cells of a table, however it was saved."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from shsvl_ros.errors import InputError
from shsvl_ros.scenario import limits
from shsvl_ros.scenario.text import read_text

SEPARATORS = "\t;|, "
_TO_ASCII = {ord("−"): ord("-")} | {0xFEE0 + code: code for code in range(0x21, 0x7F)}  # full width


class Row(NamedTuple):
    """The cells on one line."""

    line: int
    cells: list[str]


class Fault(Exception):
    """A line, or None, and what is wrong there."""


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
    return read_text(path, limits.DATA_BYTES).translate(_TO_ASCII)


def split(text: str, separator: str) -> list[Row]:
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
                rows.append(Row(reader.line_num, cells))
    except csv.Error as error:
        raise Fault(reader.line_num, f"{error}; check the quotes above this line") from None
    return rows
