"""Builds regression objectives: reads the data files, and assigns their rows to the robots."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from shsvl_ros.common.arrays import Array
from shsvl_ros.core.objectives import LeastSquares, Logistic, polynomial_features
from shsvl_ros.core.objectives.regression import Fitted
from shsvl_ros.errors import InputError
from shsvl_ros.scenario import limits
from shsvl_ros.scenario.data.columns import Selection, fold
from shsvl_ros.scenario.data.csv_file import Table, read_table
from shsvl_ros.scenario.data.labels import positive_label
from shsvl_ros.scenario.data.summary import RemoteCost, Summary
from shsvl_ros.scenario.model import Data
from shsvl_ros.scenario.reading.text import locate
from shsvl_ros.scenario.reading.value import Value
from shsvl_ros.scenario.sections.roster import Entry

_KINDS = ("least_squares", "logistic")


def read_regressions(
    kind: str, section: Value, entries: Sequence[Entry], folder: Path
) -> tuple[list[Fitted], Data]:
    """Return each robot's least-squares or logistic objective, and a description of the data."""
    logistic, degree = kind == "logistic", _degree(section)
    regularization = float(logistic)
    if section["regularization"]:
        regularization = section["regularization"].number(0, 1e12, above=0 if logistic else None)
    ridge = regularization / len(entries)
    files = [_read(name, section, folder, logistic) for name in _files(section, entries)]
    _require_compatible(files, degree, len(entries), section)
    yes = positive_label(files, section["positive"]) if logistic else None
    objectives: list[Fitted] = []
    for entry, share in zip(entries, _shares(files, len(entries), section, yes), strict=True):
        try:
            if isinstance(share, Summary):
                objectives.append(
                    RemoteCost(
                        share, (Logistic if logistic else LeastSquares).loss_curvature, ridge
                    )
                )
            elif logistic:
                objectives.append(Logistic(_monomials(share[0], degree), share[1], ridge))
            else:
                rows = _monomials(share[0], degree)
                objectives.append(LeastSquares(rows, share[1], ridge, part=True))
        except InputError as error:
            raise (section["data"] or entry.value["data"]).error(f"{entry.name}: {error}") from None
    tables = [file for file in files if isinstance(file, Table)]
    return objectives, Data(
        files[0].names[-1],
        files[0].names[:-1],
        sum(file.rows for file in files),
        sum(file.skipped for file in files),
        tuple(dict.fromkeys(doubt for table in tables for doubt in table.warnings)),
        {e.name: f.path for e, f in zip(entries, files, strict=False) if isinstance(f, Summary)},
    )


def summarize(section: Value, entries: Sequence[Entry], folder: Path) -> Iterator[Summary]:
    """Yield a summary of each robot's own data file that is on this computer."""
    if section["data"] or not any(entry.value["data"] for entry in entries):
        raise section.error("summaries are for regressions in which each robot has its own `data`")
    logistic, degree = section["type"].choice(_KINDS) == "logistic", _degree(section)
    for name in _files(section, entries):
        if locate(name.text(), folder).exists():
            table = _table(name, section, folder, logistic)
            _require_compatible([table], degree, 1, section)
            with name.error_context():
                cost = LeastSquares(_monomials(table.features, degree), table.lines, part=True)
            labels = tuple(dict.fromkeys(table.labels))[:3]
            about = table.path, table.names, table.rows, table.skipped, labels, degree
            yield Summary(*about, cost.checksum, cost.factor)


def _degree(section: Value) -> int:
    return section["degree"].integer(1, limits.DIMENSION) if section["degree"] else 1


def _monomials(features: Array, degree: int) -> Array:
    # The objectives refuse any value that has overflowed.
    with np.errstate(over="ignore", invalid="ignore"):
        return polynomial_features(features, degree)


def _shares(
    files: Sequence[Table | Summary], robots: int, section: Value, yes: str | None
) -> Iterator[tuple[Array, Array] | Summary]:
    """Yield each robot's features with its targets or labels, or else their summary."""
    for file in files:
        if isinstance(file, Summary):
            yield file
            continue
        answers = file.numbers[:, -1] if yes is None else np.array(file.labels, object) == yes
        for own_rows in _deal(file.rows, robots if section["data"] else 1, section["deal"]):
            yield file.features[own_rows], answers[own_rows]


def _files(section: Value, entries: Sequence[Entry]) -> list[Value]:
    """Return the name of the one file that all robots share, or of each robot's own file."""
    for own in (entry.value["data"] for entry in entries):
        if own and (section["data"] or section["deal"]):
            shared = "data" if section["data"] else "deal"
            raise own.error(f"is given as well as `objective.{shared}`; keep one")
        if not (own or section["data"]):
            raise (own if entries[0].value["data"] else section["data"]).error(
                "is missing; give one file as `objective.data`, or every robot its own `data`"
            )
    return [section["data"]] if section["data"] else [entry.value["data"] for entry in entries]


def _read(name: Value, section: Value, folder: Path, labelled: bool) -> Table | Summary:
    """Return a file's samples; or, if it is one robot's own and is not here, its summary."""
    path = locate(name.text(), folder)
    if not section["data"] and not path.exists() and Summary.path_for(path).exists():
        return Summary.read(path)
    return _table(name, section, folder, labelled)


def _table(name: Value, section: Value, folder: Path, labelled: bool) -> Table:
    header = section["header"].flag() if section["header"] else None
    marks = {"point": ".", "comma": ","}
    decimal = marks[section["decimal"].choice(marks)] if section["decimal"] else None
    selection = Selection(
        section["target"].text() if section["target"] else None,
        tuple(column.text() for column in section["features"].one_or_more()),
        bool(section["missing"]) and section["missing"].choice(("refuse", "skip")) == "skip",
    )
    if section["features"] and not selection.features:
        raise section["features"].error("lists no column; list some, or remove the key")
    path = locate(name.text(), folder)
    if not name.text().isascii() and not path.exists():
        raise name.error(f"there is no {path}; if its letters look wrong, save this file as UTF-8")
    with name.error_context():
        return read_table(
            path, labelled=labelled, header=header, decimal=decimal, selection=selection
        )


def _require_compatible(
    files: Sequence[Table | Summary], degree: int, robots: int, section: Value
) -> None:
    """Refuse files whose columns differ, a summary of another degree, or too large a problem."""
    first, columns = files[0], len(files[0].names) - 1
    for file in files:
        if len(file.names) != len(first.names):
            raise section.error(
                f"{file.path} has {len(file.names)} columns where {first.path} "
                f"has {len(first.names)}; give every robot the same columns"
            )
        ours, theirs = ([fold(name) for name in each.names] for each in (file, first))
        if ours != theirs and sorted(ours) == sorted(theirs):
            raise section.error(
                f"{file.path} has its columns in another order than {first.path}; "
                "name the `target` and the `features`"
            )
    dimension = math.comb(columns + degree, degree)
    if dimension > limits.DIMENSION:
        raise section["degree"].error(
            f"{columns} features at degree {degree} make more than the limit of "
            f"{limits.DIMENSION:,} dimensions; use a lower degree or fewer columns"
        )
    for file in files:
        if isinstance(file, Summary) and (file.degree, len(file.factor)) != (degree, dimension):
            raise section["degree"].error(
                f"the summary of {file.path} is for another degree; run `shsvl summarize` again"
            )
    rows = sum(file.rows for file in files if isinstance(file, Table))
    if dimension * max(rows, robots * dimension) > limits.FEATURE_VALUES:
        raise section["degree"].error(
            f"{rows:,} rows and {robots} robots in {dimension} dimensions need more than the limit "
            f"of {limits.FEATURE_VALUES:,} numbers; use a lower degree, or fewer rows or robots"
        )


def _deal(rows: int, robots: int, manner: Value) -> list[Array]:
    """Return each robot's row indices: round-robin by default, or in contiguous blocks."""
    if manner and manner.choice(("turns", "blocks")) == "blocks":
        return np.array_split(np.arange(rows), robots)
    return [np.arange(first, rows, robots) for first in range(robots)]
