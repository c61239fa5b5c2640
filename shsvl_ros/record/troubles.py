"""What went wrong in a run, kept for its verdict."""

from collections import Counter
from collections.abc import Collection, Sequence

from shsvl_ros.core.diagnostics import DIVERGED

_MIN_DURATION, _STARTUP = 5.0, 15.0
"""Seconds. A complaint is not kept if it is briefer than the first, or ends before the second.
Brief complaints are normal, above all while a swarm starts."""
_MAX_KEPT = 8
"""Complaints kept for each robot. Their texts may hold changing numbers, so a bound is needed."""


class ComplaintLog:
    """Keeps each robot's lasting complaints, and counts its restarts. Robots are given by name."""

    def __init__(self) -> None:
        self.present: dict[str, Sequence[str]] = {}
        """Each robot's current complaints. The dict is replaced on a change, and never mutated."""
        self.restarts: Counter[str] = Counter()
        """How often each robot has diverged, or has come back after it was gone."""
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
            if text.startswith(DIVERGED) or (time - since >= _MIN_DURATION and time > _STARTUP):
                kept = self._lasted.setdefault(name, [])
                kept += [text] * (text not in kept and len(kept) < _MAX_KEPT)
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
        """Note which robots are running, and count a restart for each that has come back."""
        if self._alive != set(alive):
            self.restarts.update(self._seen.intersection(alive) - self._alive)
            for name in self._alive.difference(alive):
                self.present = {n: said for n, said in self.present.items() if n != name}
                self._since.pop(name, None)
            self._alive = set(alive)
            self._seen |= self._alive
