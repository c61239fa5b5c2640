"""Which of a data file's columns are the features, and which is the target."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from shsvl_ros.common.arrays import Array
from shsvl_ros.scenario.data.rows import Fault
from shsvl_ros.scenario.reading.value import quoted, suggestion

_IDENTIFIER = re.compile(r"(.*[\W_])?(id|uuid|index|idx|serial)|no\.?|nr\.?|row|key|#", re.I)
_CAMEL_IDENTIFIER = re.compile(r".*[a-z]I[dD]")
_TARGET = re.compile(r"y|target|label|class|outcome|response|diagnosis|survived|quality", re.I)
_MIN_COUNTER_ROWS = 10
"""The fewest rows in which a column is taken for a row counter. Fewer may count up by chance."""


class Selection(NamedTuple):
    """The scenario's `target`, `features` and `missing`. A column is a name, or a number from 1."""

    target: str | None = None
    features: tuple[str, ...] = ()
    skip: bool = False

    @property
    def names(self) -> set[str]:
        """The columns that are given by name, normalised by `fold`."""
        return {fold(c) for c in (self.target or "1", *self.features) if not c.isdecimal()}

    def places(self, heading: Sequence[str], usable: Sequence[int], width: int) -> list[int]:
        """Return the column indices of the features, followed by the target's.

        By default the target is the last `usable` column, and the features are the others.
        """
        features = [_index_of(column, heading, width) for column in self.features]
        rest = [k for k in usable if k not in features]
        if not (self.target or rest):
            raise Fault(None, "has no column left for the target; give `objective.target`")
        target = _index_of(self.target, heading, width) if self.target else rest[-1]
        places = [*(features or (k for k in rest if k != target)), target]
        if len(places) < 2:
            raise Fault(None, "needs at least two columns: features, then a label or target")
        for place in places:
            if places.count(place) > 1:
                name = quoted(name_of(place, heading))
                raise Fault(None, f"{name} is taken twice in `target` and `features`; keep one")
        return places

    def warnings(self, names: Sequence[str], numbers: Array) -> Iterator[str]:
        """Yield warnings about a row of totals, and about columns that were chosen by default."""
        for place, name in enumerate(names):
            is_target = place == len(names) - 1
            if self.target if is_target else self.features:
                continue
            counts = len(names) > 2 and place < numbers.shape[1] and _is_counter(numbers[:, place])
            if counts or _IDENTIFIER.fullmatch(name) or _CAMEL_IDENTIFIER.fullmatch(name):
                role, key = ("the target", "target") if is_target else ("a feature", "features")
                yield (
                    f"{quoted(name)} looks like an identifier, and is taken as {role}; "
                    f"set `objective.{key}`"
                )
        last, above = numbers[-1], numbers[:-1]
        if len(above) > 2 and last.any() and np.allclose(above.sum(axis=0), last, 1e-6, 0):
            yield "the last row is the sum of the others; if it is a total, delete it"
        if not (self.target or _TARGET.fullmatch(names[-1])):
            for name in filter(_TARGET.fullmatch, names[:-1]):
                coordinate = name.lower() == "y" and "x" in map(fold, names)
                if not (coordinate or self.features):
                    yield (
                        f"{quoted(name)} looks like the target, but the last column, "
                        f"{quoted(names[-1])}, is taken; set `objective.target`"
                    )


def fold(name: str) -> str:
    """Return a column's name with its case and spacing normalised, for comparison."""
    return " ".join(name.split()).casefold()


def name_of(place: int, heading: Sequence[str]) -> str:
    """Return the name of column `place` in the header, or "column N" if it has none."""
    return (heading[place] if place < len(heading) else "") or f"column {place + 1}"


def _index_of(column: str, heading: Sequence[str], width: int) -> int:
    """Return the index of `column`: by exact name, else by folded name, else by number from 1."""
    found = [k for k, name in enumerate(heading) if name == column]
    found = found or [k for k, name in enumerate(heading) if fold(name) == fold(column)]
    if len(found) > 1:
        raise Fault(None, f"has two columns named {quoted(column)}; give its number, from 1")
    if found:
        return found[0]
    if column.isdecimal() and len(column) < 9 and 1 <= int(column) <= width:
        return int(column) - 1
    named = [name for name in heading if name]
    mend = suggestion(column, named) if named else f"with no header, number them from 1 to {width}"
    raise Fault(None, f"has no column {quoted(column)}; {mend}")


def _is_counter(column: Array) -> bool:
    """Return whether `column` holds rising whole numbers whose median step is 1."""
    steps = np.diff(column)
    rising = len(column) >= _MIN_COUNTER_ROWS and (steps >= 1).all() and not (column % 1).any()
    return bool(rising and np.median(steps) == 1)
