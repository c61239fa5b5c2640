"""A piece of the user's input with its file, line and key, which every error message gives."""

from __future__ import annotations

import math
import numbers
import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any

from shsvl_ros.common.wording import listed
from shsvl_ros.errors import InputError

Keys = tuple[str | int, ...]

_NUMBER = re.compile(r"[-+]?(\d+(_\d+)*(\.\d*)?|\.\d+)([eE][-+]?\d+)?")
_FLAGS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


class Bare(str):
    """An unquoted YAML scalar. The reader of its key decides whether it is text or a number."""


@dataclass(frozen=True)
class Value:
    """`data`, found under `keys` in `origin`: a file's name, or an argument's.

    A key that is left out or left empty gives a Value whose data is None, and which is false.
    """

    data: Any
    origin: str
    keys: Keys = ()
    lines: Mapping[Keys, int] = field(default_factory=dict, repr=False)

    def __bool__(self) -> bool:
        return self.data is not None

    def __getitem__(self, key: str) -> Value:
        return self._child(key, self._mapping().get(key))

    def error(self, message: str) -> InputError:
        """Return an error that gives the file, the line and the key before `message`."""
        enclosing = (self.keys[:depth] for depth in range(len(self.keys), 0, -1))
        line = next((f":{self.lines[keys]}" for keys in enclosing if keys in self.lines), "")
        key = "".join(f"[{k}]" if isinstance(k, int) else f".{k}" for k in self.keys)
        return InputError(": ".join(filter(None, (self.origin + line, key.lstrip("."), message))))

    @contextmanager
    def error_context(self) -> Iterator[None]:
        """Prefix any `InputError` raised in this context with this value's file, line and key."""
        try:
            yield
        except InputError as error:
            raise self.error(str(error)) from error.__cause__

    def entries(self) -> dict[str, Value]:
        """Return a mapping's values by key."""
        return {str(key): self._child(str(key), data) for key, data in self._mapping().items()}

    def allow(self, keys: Collection[str]) -> Value:
        """Refuse a mapping that has any key but these."""
        for key, entry in self.entries().items():
            if key.isdigit() and not entry:
                raise entry.error("unknown key; if this is a decimal comma, write a point")
            if re.search(r"[:=]", key):
                raise entry.error("unknown key; write `key: value`, with a space after the colon")
            if key not in keys:
                raise entry.error(f"unknown key; {suggestion(key, keys)}")
        return self

    def items(self) -> list[Value]:
        """Return a list's values."""
        if not self:
            return []
        if not self.is_list:
            raise self._expected("a list, such as [a, b]")
        return [self._child(index, data) for index, data in enumerate(self.data)]

    def one_or_more(self) -> list[Value]:
        """Return a list's values, or a lone value as a list of one."""
        return [self] if self and not self.is_list else self.items()

    @property
    def is_list(self) -> bool:
        """Whether this holds a list."""
        return isinstance(self.data, list | tuple | range) or getattr(self.data, "ndim", 0) > 0

    def text(self) -> str:
        """Return the value as text, without surrounding whitespace."""
        if not isinstance(self.data, str | PurePath | numbers.Real):
            raise self._expected("text")
        return str(self.data).strip()

    def choice(self, choices: Collection[str]) -> str:
        """Return one of `choices`, however it is capitalised or hyphenated."""
        if not self:
            raise self._expected(f"one of {', '.join(choices)}")
        for choice in choices:
            if _fold(choice) == _fold(self.text()):
                return choice
        raise self.error(f"{self._shown()} is not a choice; {suggestion(self.text(), choices)}")

    def flag(self) -> bool:
        """Return the value as a boolean. It may be true/false, yes/no, on/off or 1/0."""
        word = str(self.data).strip().lower()
        if word not in (*_FLAGS, "0", "1"):
            raise self._expected("true or false")
        return _FLAGS.get(word, word == "1")

    def number(
        self, minimum: float | None = None, maximum: float | None = None, above: float | None = None
    ) -> float:
        """Return a finite number within the bounds."""
        scalar = isinstance(self.data, str | numbers.Real)
        word = str(self.data).strip().replace("−", "-") if scalar else ""
        if not (_NUMBER.fullmatch(word) and math.isfinite(number := float(word))):
            if _NUMBER.fullmatch(word.replace(",", ".")) and "," in word:
                raise self._expected("a number with a decimal point and no commas")
            if word.endswith("%"):
                raise self._expected("a plain number, such as 0.3 for 30%")
            raise self._expected("a finite number")
        if minimum is not None and number < minimum:
            raise self._expected(f"at least {minimum:,.10g}")
        if above is not None and number <= above:
            raise self._expected(f"more than {above:,.10g}")
        if maximum is not None and number > maximum:
            share = "; it is a share, so 30% is 0.3" if minimum == 0 and maximum <= 1 else ""
            raise self.error(f"must be at most {maximum:,.10g}, not {self._shown()}{share}")
        return number

    def integer(
        self, minimum: float | None = None, maximum: float | None = None, above: float | None = None
    ) -> int:
        """Return a whole number within the bounds."""
        number = self.number(minimum, maximum, above)
        if not number.is_integer():
            raise self._expected("a whole number")
        digits = str(self.data).strip()
        return int(digits) if digits.isdecimal() and len(digits) < 40 else int(number)

    def vector(self, sizes: Collection[int], **bounds: float | None) -> tuple[float, ...]:
        """Return a list of numbers, of one of the given sizes."""
        wanted = f"a list of {' or '.join(map(str, sizes))} numbers"
        if not self.is_list:
            raise self._expected(f"{wanted} in square brackets")
        if len(self.data) not in sizes:
            commas = "; write decimals with a point" if len(self.data) > max(sizes) else ""
            raise self.error(f"must be {wanted}, but has {len(self.data)}{commas}")
        return tuple(item.number(**bounds) for item in self.items())

    def plain(self) -> Any:
        """Return ordinary Python data, for a key whose type only the user knows."""
        if isinstance(self.data, Mapping):
            return {key: entry.plain() for key, entry in self.entries().items()}
        if isinstance(self.data, list):
            return [item.plain() for item in self.items()]
        if not isinstance(self.data, Bare):
            return self.data
        if _NUMBER.fullmatch(self.data) or self.data.lower().lstrip("+-") in (".nan", ".inf"):
            return self.integer() if self.data.lstrip("+-").isdigit() else self.number()
        return _FLAGS.get(self.data.lower(), str(self.data))

    def _child(self, key: str | int, data: Any) -> Value:
        return Value(data, self.origin, (*self.keys, key), self.lines)

    def _mapping(self) -> Mapping[Any, Any]:
        if self and not isinstance(self.data, Mapping):
            raise self._expected("a mapping of `key: value` pairs")
        return self.data or {}

    def _expected(self, wanted: str) -> InputError:
        if not self:
            return self.error(f"is missing; it must be {wanted}")
        return self.error(f"must be {wanted}, not {self._shown()}")

    def _shown(self) -> str:
        if self.is_list or isinstance(self.data, Mapping):
            return "a list" if self.is_list else "a mapping"
        return quoted(str(self.data))


def quoted(text: str) -> str:
    """Return the user's text as it is shown in a message: short, and on one line."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def suggestion(word: str, known: Collection[str]) -> str:
    """Return advice for a `word` that is not `known`: the closest match, or the valid choices."""
    import difflib  # Imported late, since only errors need it.

    folded = {_fold(name): name for name in known}
    for match in difflib.get_close_matches(_fold(word)[:100], folded, n=1):
        return f"did you mean `{folded[match]}`?"
    return f"use one of {listed(known, 16)}" if known else "remove it"


def _fold(word: str) -> str:
    return re.sub(r"[-_\s]", "", word).casefold()
