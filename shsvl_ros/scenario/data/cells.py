"""A table's cells, dictionary-encoded: each distinct string is stored and parsed only once."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from shsvl_ros.common.arrays import Array


@dataclass(frozen=True)
class Cells:
    """Cell k of row i is the string `words[cells[i, k]]`, and is on line `lines[i]` of the file."""

    words: list[str]
    cells: Array
    lines: Array

    @staticmethod
    def of(rows: Iterable[tuple[int, list[str]]], width: int) -> "Cells":
        """Return the cells of `rows`, each of which is a line number and `width` strings."""
        numbers: dict[str, int] = defaultdict(count().__next__)
        cells, lines, number_of = array("i"), array("i"), numbers.__getitem__
        for line, row in rows:
            lines.append(line)
            cells.extend(map(number_of, row))
        return Cells(list(numbers), np.asarray(cells).reshape(-1, width), np.asarray(lines))

    def columns(self, places: Sequence[int]) -> "Cells":
        """Return the columns with the indices `places`."""
        return replace(self, cells=self.cells[:, list(places)])

    def rows(self, kept: Array) -> "Cells":
        """Return the rows for which `kept` is true."""
        return replace(self, cells=self.cells[kept], lines=self.lines[kept])

    @property
    def used(self) -> list[int]:
        """The indices in `words` of the strings that these cells use, in the order of the file."""
        present = np.zeros(len(self.words), dtype=bool)
        present[self.cells] = True
        return list(np.flatnonzero(present).tolist())

    def map(self, meaning: Callable[[str], object], kind: type = bool) -> Array:
        """Return an array of `meaning(cell)`, which is called once for each distinct string."""
        meanings: Array = np.zeros(len(self.words), dtype=kind)
        used = self.used
        meanings[used] = [meaning(self.words[k]) for k in used]
        return meanings[self.cells]

    def first(self, marked: Array) -> tuple[int, str] | None:
        """Return the line and the word of the first cell that is `marked`, if any is."""
        if not marked.any():
            return None
        row, column = divmod(int(marked.argmax()), marked.shape[1])
        return int(self.lines[row]), self.words[self.cells[row, column]]
