"""Numbers as spreadsheets write them, with either decimal mark and with grouped thousands."""

import re
from collections.abc import Iterable

_GROUP_SEPARATORS = " '’\u00a0\u202f"
"""Characters that may separate thousands, besides the decimal mark that is not in use."""
_OTHER = {".": ",", ",": "."}
_PATTERNS = {
    mark: re.compile(
        rf"[-+]?((\d+|[1-9]\d?\d?([{other}{_GROUP_SEPARATORS}]\d\d\d)+)([{mark}]\d+)?|[{mark}]\d+"
        + (r"|\d+\." if mark == "." else "")
        + r")([eE][-+]?\d+)?"
    )
    for mark, other in _OTHER.items()
}
_SIMPLE = {mark: re.compile(rf"-?[0-9]+(?:[{mark}][0-9]+)?") for mark in _OTHER}
_PLAIN = {
    mark: str.maketrans(mark, ".", other + _GROUP_SEPARATORS) for mark, other in _OTHER.items()
}


def is_number(cell: str) -> bool:
    """Whether the cell is a number under either decimal mark."""
    return any(pattern.fullmatch(cell) for pattern in _PATTERNS.values())


def parse(cell: str, mark: str) -> float | None:
    """Return the cell's number under this decimal mark, if it has one."""
    if _SIMPLE[mark].fullmatch(cell):  # A fast path, which nearly every cell takes.
        return float(cell.replace(",", "."))
    return float(cell.translate(_PLAIN[mark])) if _PATTERNS[mark].fullmatch(cell) else None


def decimal_mark(cells: Iterable[str], usual: str) -> tuple[str, str | None]:
    """Return the decimal mark of `cells`, and a cell that is ambiguous under it, if any.

    The first cell that parses under only one mark decides; with none, the mark is `usual`. 1,234
    and 1.234 parse under both. Such a cell is ambiguous if the mark would read it as thousands,
    unless another cell, such as 1.234,5, shows that this file does group its thousands.
    """
    shown, grouped = None, False
    either: dict[str, str] = {}
    for cell in cells:
        if "." in cell and "," in cell:
            grouped = True
        elif (shown and _OTHER[shown] not in cell) or cell.isdigit():
            continue
        marks = [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(cell)]
        if len(marks) == 1:
            shown = shown or marks[0]
        elif marks:
            either.update({mark: cell for mark in marks if mark in cell and mark not in either})
    mark = shown or usual
    return mark, None if grouped else either.get(_OTHER[mark])
