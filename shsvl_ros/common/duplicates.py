"""The one judge of whether two running processes have the same robot name.

Every process has a random *session*. A new session under a known name is usually a restart, after
which the old session's last messages may still arrive. It is a duplicate only if both keep coming.
The hellos, the link-state database, the beacons and the topic `y` each bring their evidence here.
"""

from collections import deque
from collections.abc import Collection


class DuplicateNames:
    """The judge for the process `session` of the robot `name`, in any one unit of time.

    Another name is a duplicate if two of its sessions are heard together for longer than `overlap`.
    This robot's name is one if another session of it is heard from the time `echoes_end` on, or
    after `disputes` disputes. Each piece of evidence comes with the `memory` for which it counts.
    """

    def __init__(
        self, name: str, session: int, overlap: float, echoes_end: float = 0.0, disputes: int = 1
    ) -> None:
        self._name, self._session, self._overlap = name, session, overlap
        self._echoes_end = echoes_end
        self._heard: dict[str, dict[int, tuple[float, float]]] = {}  # The first and the last time.
        self._until: dict[str, float] = {}
        self._disputed_until: deque[float] = deque(maxlen=disputes)

    def hear(self, now: float, name: str, session: int, memory: float) -> None:
        """Note that the process `session` was running under `name` at `now`."""
        if name == self._name:
            if session != self._session and now >= self._echoes_end:
                self.report(now, name, memory)
            return
        sessions = self._heard.setdefault(name, {})
        first, _ = sessions.pop(session, (now, now))
        if sessions:
            other = [*sessions][-1]
            sessions = self._heard[name] = {other: sessions[other]}
            other_first, other_last = sessions[other]
            if min(now, other_last) - max(first, other_first) > self._overlap:
                self.report(min(now, other_last), name, memory)
        sessions[session] = first, now

    def report(self, now: float, name: str, memory: float) -> None:
        """Take proof that `name` is a duplicate, such as the word of one of its owners."""
        self._until[name] = max(self._until.get(name, now), now + memory)

    def dispute(self, now: float, memory: float) -> None:
        """Note a foreign claim to this robot's own name that could be an echo of its last run."""
        self._disputed_until.append(now + memory)
        oldest = self._disputed_until[0]
        if len(self._disputed_until) == self._disputed_until.maxlen and oldest >= now:
            self.report(now, self._name, oldest - now)

    def names(self, now: float) -> list[str]:
        """Return the names that are duplicates at `now`, in order."""
        return sorted(name for name, until in self._until.items() if now <= until)

    def keep(self, names: Collection[str]) -> None:
        """Forget every robot but this one and those of `names`, so that the state is bounded."""
        self._heard = {name: each for name, each in self._heard.items() if name in names}
        self._until = {n: at for n, at in self._until.items() if n in names or n == self._name}
