"""The objectives that are fitted to data: whose rows are whose, and what their labels mean."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from shsvl_ros.core.arrays import Array
from shsvl_ros.core.objectives import LeastSquares, Logistic, Objective, polynomial_features
from shsvl_ros.core.wording import listed
from shsvl_ros.errors import InputError
from shsvl_ros.scenario import limits
from shsvl_ros.scenario.data.csv_file import Table, read_table
from shsvl_ros.scenario.roster import Entry
from shsvl_ros.scenario.text import locate
from shsvl_ros.scenario.value import Value, quoted

_YES = {
    "1",
    "+",
    "yes",
    "y",
    "true",
    "t",
    "pass",
    "passed",
    "positive",
    "pos",
    "good",
    "ok",
    "accepted",
}
_NO = {
    "0",
    "-1",
    "-",
    "no",
    "n",
    "false",
    "f",
    "fail",
    "failed",
    "negative",
    "neg",
    "bad",
    "rejected",
}


def read_regressions(
    kind: str, section: Value, entries: Sequence[Entry], folder: Path
) -> list[Objective]:
    """Return each robot's least-squares or logistic objective."""
    logistic = kind == "logistic"
    degree = section["degree"].integer(1, limits.DIMENSION) if section["degree"] else 1
    regularization = float(logistic)
    if section["regularization"]:
        regularization = section["regularization"].number(0, 1e12, above=0 if logistic else None)
    tables = [_table(name, section, folder, logistic) for name in _files(section, entries)]
    _require_fit(tables, degree, len(entries), section)
    answers = (
        _labels(tables, section["positive"]) if logistic else [t.numbers[:, -1] for t in tables]
    )
    with np.errstate(over="ignore", invalid="ignore"):  # the objectives refuse what overflowed
        features = [polynomial_features(table.features, degree) for table in tables]
    shares = list(zip(features, answers, strict=True))
    if section["data"]:
        hands = _deal(len(answers[0]), len(entries), section["deal"])
        shares = [(features[0][hand], answers[0][hand]) for hand in hands]
    fit = Logistic if logistic else LeastSquares
    objectives: list[Objective] = []
    for entry, share in zip(entries, shares, strict=True):
        try:
            objectives.append(fit(*share, ridge=regularization / len(entries)))
        except InputError as error:
            raise (section["data"] or entry.value["data"]).error(f"{entry.name}: {error}") from None
    return objectives


def _files(section: Value, entries: Sequence[Entry]) -> list[Value]:
    """Return the one file that is dealt out, or a file for each robot."""
    for own in (entry.value["data"] for entry in entries):
        if own and (section["data"] or section["deal"]):
            shared = "data" if section["data"] else "deal"
            raise own.error(f"is given as well as `objective.{shared}`; keep one")
        if not (own or section["data"]):
            raise (own if entries[0].value["data"] else section["data"]).error(
                "is missing; give one file as `objective.data`, or every robot its own `data`"
            )
    return [section["data"]] if section["data"] else [entry.value["data"] for entry in entries]


def _table(name: Value, section: Value, folder: Path, labelled: bool) -> Table:
    header = section["header"].flag() if section["header"] else None
    marks = {"point": ".", "comma": ","}
    decimal = marks[section["decimal"].choice(marks)] if section["decimal"] else None
    path = locate(name.text(), folder)
    if not name.text().isascii() and not path.exists():
        raise name.error(f"there is no {path}; if its letters look wrong, save this file as UTF-8")
    with name.blamed():
        return read_table(path, labelled=labelled, header=header, decimal=decimal)


def _require_fit(tables: Sequence[Table], degree: int, robots: int, section: Value) -> None:
    columns = tables[0].features.shape[1]
    for table in tables:
        if table.features.shape[1] != columns:
            raise section.error(
                f"{table.path} has {table.features.shape[1] + 1} columns where {tables[0].path} "
                f"has {columns + 1}; give every robot the same columns"
            )
    dimension = math.comb(columns + degree, degree)
    if dimension > limits.DIMENSION:
        raise section["degree"].error(
            f"{columns} features at degree {degree} make more than the limit of "
            f"{limits.DIMENSION:,} dimensions; use a lower degree or fewer columns"
        )
    rows = sum(len(table.features) for table in tables)
    if dimension * max(rows, robots * dimension) > limits.FEATURE_VALUES:
        raise section["degree"].error(
            f"{rows:,} rows and {robots} robots in {dimension} dimensions need more than the limit "
            f"of {limits.FEATURE_VALUES:,} numbers; use a lower degree, or fewer rows or robots"
        )


def _labels(tables: Sequence[Table], positive: Value) -> list[Array]:
    """Return ±1 for each row. One file may hold one class only, so all are read together."""
    seen: list[str] = []
    for table in tables:
        for label, line in zip(table.labels, table.lines, strict=True):
            if label not in seen:
                seen.append(label)
            if len(seen) > 2:
                raise InputError(
                    f"{table.path}:{line}: {quoted(label)} is a third label, after "
                    f"{quoted(seen[0])} and {quoted(seen[1])}; the last column must hold two"
                )
    if len(seen) == 1:
        raise InputError(
            f"{tables[0].path}: every row ends in {quoted(seen[0])}; "
            "the last column must hold the two labels"
        )
    names = listed([quoted(label) for label in seen])
    if positive:
        yes = {Table.label(positive.text())} & set(seen)
        if not yes:
            mend = "" if names.isascii() else "; if their letters look wrong, save as UTF-8"
            raise positive.error(f"is not among the data's labels, which are {names}{mend}")
    else:
        yes, no = _YES & set(seen), _NO & set(seen)
        if not (yes and no):
            raise positive.error(f"is needed: say which of the labels {names} counts as +1")
    return [np.array([1.0 if label in yes else -1.0 for label in t.labels]) for t in tables]


def _deal(rows: int, robots: int, manner: Value) -> list[Array]:
    if manner and manner.choice(("turns", "blocks")) == "blocks":
        return np.array_split(np.arange(rows), robots)
    return [np.arange(first, rows, robots) for first in range(robots)]
