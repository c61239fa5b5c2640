"""A links file as people save it: from `time` on, `hearer` loses the share `loss` of `sender`'s."""

import math
import re
from collections.abc import Collection
from functools import cache
from pathlib import Path

from shsvl_ros.core.trace import Trace
from shsvl_ros.scenario.data.numerals import decimal_mark, parse
from shsvl_ros.scenario.data.rows import SEPARATORS, Fault, Row, faults_of, read_plain, split
from shsvl_ros.scenario.names import is_name
from shsvl_ros.scenario.value import quoted, suggestion

COLUMNS = ("time", "sender", "hearer", "loss")
_FORM = f"a row is {','.join(COLUMNS)}"
_TRIAL_LINES = 50
_Heading = dict[str, tuple[int, str]]
_UNITS = {"time": ("", "s", "sec", "seconds"), "loss": ("", "share", "%")}


def read_links(path: Path, names: Collection[str] | None) -> dict[str, dict[str, Trace]]:
    """Return each link's trace, by hearer and then by sender. `names` is None if any will do."""
    text = read_plain(path)
    with faults_of(path):
        separator = _separator(text)
        rows, percent = _body(split(text, separator))
        links = _links(rows, separator, percent, None if names is None else set(names))
    traces: dict[str, dict[str, Trace]] = {}
    for (hearer, sender), losses in links.items():
        traces.setdefault(hearer, {})[sender] = Trace(*zip(*sorted(losses.items()), strict=True))
    return traces


def _separator(text: str) -> str:
    """Return the separator that gives the most lines the cells of a row."""
    trial = "\n".join(text.strip().split("\n", _TRIAL_LINES)[:_TRIAL_LINES])

    def score(separator: str) -> float:
        try:
            rows = split(trial, separator)
        except Fault:
            return -1
        return sum(2 * bool(_heading(row)) + min(len(row.cells) / len(COLUMNS), 1) for row in rows)

    return max(SEPARATORS, key=score)


def _heading(row: Row) -> _Heading | None:
    """Return the place and the unit of each column, if `row` names them all."""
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


def _body(rows: list[Row]) -> tuple[list[Row], bool]:
    """Return the rows with their cells in our order, and whether the header says percent."""
    first = next((k for k, row in enumerate(rows) if re.match(r"[-+.,]?\d", row.cells[0])), None)
    above = enumerate(rows[: min(first or _TRIAL_LINES, _TRIAL_LINES)] if first != 0 else ())
    at, heading = next(((k, found) for k, row in above if (found := _heading(row))), (0, None))
    if heading is None:
        if not rows:
            raise Fault(None, f"is empty; {_FORM}")
        while len(rows) > 1 and len(rows[0].cells) == 1 and not rows[0].cells[0][0].isdigit():
            rows = rows[1:]  # a title
        heading, header = {word: (place, "") for place, word in enumerate(COLUMNS)}, None
    else:
        header, rows = rows[at].cells, rows[at + 1 :]
        if rows and (units := _units(rows[0], heading)):
            heading, rows = heading | units, rows[1:]
    for word, known in _UNITS.items():
        if heading[word][1] not in known:
            mend = "give time in seconds, and loss as a share"
            raise Fault(None, f"has `{word}` in {quoted(heading[word][1])}; {mend}")
    places = [heading[word][0] for word in COLUMNS]
    least, most, body = max(places) + 1, len(header or COLUMNS), []
    for line, cells in rows:
        if not least <= len(cells) <= most:
            mend = "fill in what is missing" if len(cells) < least else "quote any decimal commas"
            raise Fault(line, f"does not have the cells of {','.join(COLUMNS)}; {mend}")
        if cells != header:  # joined files repeat theirs
            body.append(Row(line, [cells[place] for place in places]))
    return body, heading["loss"][1] == "%"


def _links(
    rows: list[Row], separator: str, percent: bool, names: set[str] | None
) -> dict[tuple[str, str], dict[float, float]]:
    numerals = dict.fromkeys(cell.rstrip("% ") for _, cells in rows for cell in cells[::3])
    mark, doubtful = decimal_mark(numerals, usual="," if separator == ";" else ".")

    @cache
    def number(cell: str) -> float:
        found = None if cell == doubtful else parse(cell, mark)
        return math.nan if found is None else found

    links: dict[tuple[str, str], dict[float, float]] = {}
    for line, (when, sender, hearer, share) in rows:
        if (hearer, sender) not in links:
            _require_link(line, sender, hearer, names)
        time = number(when)
        loss = number(share.rstrip("% ")) / (100 if percent or share.endswith("%") else 1)
        if not 0 <= time < math.inf:
            raise Fault(line, f"the time {quoted(when)} must be seconds, 0 or more; {_FORM}")
        if not 0 <= loss <= 1:
            raise Fault(
                line, f"the loss {quoted(share)} must be from 0 to 1, or a percentage with %"
            )
        if links.setdefault((hearer, sender), {}).setdefault(time, loss) != loss:
            raise Fault(line, f"gives {sender} to {hearer} a second loss at {time:g} s; keep one")
    return links


def _require_link(line: int, sender: str, hearer: str, names: set[str] | None) -> None:
    for name in (sender, hearer):
        if names is None and not is_name(name):
            raise Fault(line, f"{quoted(name)} cannot be a robot's name; {_FORM}")
        if names is not None and name not in names:
            mend = suggestion(name, sorted(names))
            raise Fault(line, f"no robot is named {quoted(name)}; {mend} ({_FORM})")
    if sender == hearer:
        raise Fault(line, f"{sender} cannot hear itself; delete the row")
