"""What went wrong in a run, kept for its verdict."""

from collections import Counter
from collections.abc import Collection, Sequence

from shsvl_ros.core.diagnostics import DIVERGED

_LASTING, _START = 5.0, 15.0
"""Seconds. A complaint is passed over if it is briefer, or if it ends within the swarm's start."""
_MOST_KEPT = 8


class Troubles:
    """Robots are given by name."""

    def __init__(self) -> None:
        self.present: dict[str, Sequence[str]] = {}
        """What each says now. It is replaced when that changes."""
        self.restarts: Counter[str] = Counter()
        """How often each has diverged, or come back."""
        self._lasted: dict[str, list[str]] = {}
        self._since: dict[str, dict[str, float]] = {}
        self._diverged: dict[str, int] = {}
        self._alive: set[str] = set()
        self._seen: set[str] = set()

    def note(self, time: float, name: str, complaints: Sequence[str], diverged: int) -> None:
        """Take a robot's report, and how often it says that it has diverged."""
        if complaints != self.present.get(name, ()):
            self.present = self.present | {name: complaints}
        before = self._since.get(name, {})
        self._since[name] = {text: before.get(text, time) for text in complaints}
        for text, since in self._since[name].items():
            if text.startswith(DIVERGED) or (time - since >= _LASTING and time > _START):
                kept = self._lasted.setdefault(name, [])
                kept += [text] * (text not in kept and len(kept) < _MOST_KEPT)
        if (more := diverged - self._diverged.get(name, 0)) > 0:
            self.restarts[name] += more
        self._diverged[name] = diverged

    @property
    def divergence(self) -> str | None:
        """The name and the complaint of a robot that now says it has diverged, if any does."""
        said = ((name, text) for name in self.present for text in self.present[name])
        return next((f"{name} {text}" for name, text in said if text.startswith(DIVERGED)), None)

    def of(self, name: str) -> list[str]:
        """Return a robot's complaints that lasted, and those that it has now."""
        return [*dict.fromkeys([*self._lasted.get(name, ()), *self.present.get(name, ())])]

    def follow(self, alive: Collection[str]) -> None:
        """Note who is running."""
        if self._alive != set(alive):
            self.restarts.update(self._seen.intersection(alive) - self._alive)
            for name in self._alive.difference(alive):
                self.present = {n: said for n, said in self.present.items() if n != name}
                self._since.pop(name, None)
            self._alive = set(alive)
            self._seen |= self._alive
