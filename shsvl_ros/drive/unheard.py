"""The robots whose own beacons do not come, and what others say of them."""

from collections.abc import Collection

from shsvl_ros.core.terms import checksum
from shsvl_ros.drive.beacon import LARGEST, Sighting
from shsvl_ros.drive.rules import DriveRules
from shsvl_ros.drive.steering import Obstacle


class Unheard:
    """`places` has where each is taken to be, if that is known: at first, at its start."""

    def __init__(self, rules: DriveRules) -> None:
        self.places = {
            name: Obstacle(start.position) if start else None
            for name, start in zip(rules.names, rules.starts, strict=True)
            if name != rules.name
        }
        self.team: Collection[str] = ()
        """The robots that are known to be alive."""
        self._listed = self._names = {checksum(name): name for name in rules.names}
        self._seen: set[str] = set()

    def name_of(self, sighting: Sighting) -> str | None:
        """Return whom a sighting is of, if that is a robot in the list or in the team."""
        return self._names.get(sighting.robot)

    def expect(self, team: Collection[str], heard: Collection[str]) -> bool:
        """Follow the team, and return whether it has gained a robot that is not among `heard`."""
        self.team, self._seen = team, self._seen & set(team)
        self._names = self._listed | {checksum(name): name for name in team}
        known = set(self._names.values())
        self.places = {name: at for name, at in self.places.items() if name in known}
        new = sorted(set(team) - set(heard) - self.places.keys())
        self.places |= dict.fromkeys(new)
        return bool(new)

    def hear_missed(self, name: str, sighting: Sighting) -> None:
        """Take the last that another robot heard of `name`, unless something better is known.

        Each has heard a slightly different last, and the dead must not seem to stir.
        """
        if name not in self.places or name in self._seen or sighting.doubt >= LARGEST:
            return
        known = self.places[name]
        if not known or not known.doubt or abs(known.centre - sighting.position) > known.doubt:
            self.places[name] = Obstacle(sighting.position, sighting.doubt)

    def hear_seen(self, name: str, sighting: Sighting) -> None:
        """Take where a robot that still hears `name` says it is."""
        self.places[name] = Obstacle(sighting.position, sighting.doubt)
        self._seen.add(name)
