"""Which of a classifier's two labels counts as +1."""

from collections.abc import Sequence

from shsvl_ros.common.wording import listed
from shsvl_ros.errors import InputError
from shsvl_ros.scenario.data.csv_file import Table
from shsvl_ros.scenario.data.summary import Summary
from shsvl_ros.scenario.reading.value import Value, quoted

_YES = {"1", "+", "yes", "y", "true", "t", "pass", "passed", "positive", "pos", "good", "ok"}
_YES |= {"accepted"}
_NO = {"0", "-1", "-", "no", "n", "false", "f", "fail", "failed", "negative", "neg", "bad"}
_NO |= {"rejected"}


def positive_label(files: Sequence[Table | Summary], positive: Value) -> str:
    """Return the label that counts as +1. All files are examined, since one may hold one class."""
    seen: list[str] = []
    for file in files:
        for label in dict.fromkeys(file.labels):
            seen += [label] * (label not in seen)
            if len(seen) > 2:
                line = f":{file.lines[file.labels.index(label)]}" if isinstance(file, Table) else ""
                raise InputError(
                    f"{file.path}{line}: {quoted(label)} is a third label, after {quoted(seen[0])} "
                    f"and {quoted(seen[1])}; the target, {quoted(file.names[-1])}, must hold two"
                )
    names = listed([quoted(label) for label in seen])
    if len(seen) < 2:
        raise InputError(
            f"{files[0].path}: every row ends in {names}; "
            f"the target, {quoted(files[0].names[-1])}, must hold the two labels"
        )
    if positive:
        if (yes := Table.label(positive.text())) not in seen:
            mend = "" if names.isascii() else "; if their letters look wrong, save as UTF-8"
            raise positive.error(f"is not among the data's labels, which are {names}{mend}")
        return yes
    if not (_YES & set(seen) and _NO & set(seen)):
        raise positive.error(f"is needed: say which of the labels {names} counts as +1")
    return next(label for label in seen if label in _YES)
