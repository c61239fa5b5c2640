"""One simulated base under open-loop commands, with the pose check watching it."""

from random import Random

from shsvl_ros.drive.localization.pose_guard import PoseGuard, Trust
from shsvl_ros.drive.pose import Command, Pose
from shsvl_ros.drive.settings import Drive, Simulator
from shsvl_ros.physics.base import Base
from shsvl_ros.physics.pose_sensor import PoseSensor

TRACKED = Drive(pose_source="pose", pose_frame="world")
TOUR = [(0, 1.5), (0.2, 0), (0.5, 0), (0, 0), (0, -2), (0.3, 0.8), (0.5, -0.3), (0, 0)]
"""Commands that show all of a base's habits, if each lasts for 2 s."""


class Guarded:
    """`fault` may be set as on a `Floor`. `states` has each state that the guard has entered."""

    def __init__(self, drive=TRACKED, seed=0, start=(3.0, 2.0, 1.0), **shortcomings):
        settings = Simulator(**shortcomings)
        self.base = Base(Pose(*start), settings, drive=drive)
        self.guard, self.states, self.now = PoseGuard(drive, None), [Trust.TRUSTED], 0.0
        self.fault, self._sensor = None, PoseSensor(settings, drive, Random(seed))

    def drive(self, *commands, seconds=2.0):
        """Send each command for `seconds`, unless the guard objects. Return the last belief."""
        for command in commands:
            for _ in range(round(10 * seconds)):
                belief = self._tick(Command(*command))
        return belief

    def _tick(self, command):
        guard, now = self.guard, round(self.now + 0.1, 1)
        self.now = now
        self.base.advance(now)
        reading = self._sensor.noisy(self._sensor.at_marker(self.base.pose))
        if report := self.fault(now, reading) if self.fault else (reading, now):
            guard.add(now, *report, in_control=True)
        belief = guard.review(now, True, None)
        if guard.probe:
            command = guard.probe.command(now, belief.dead_reckoned, room=9.0)
        elif belief.suspicion:
            command = Command()
        guard.told(now, command)
        self.base.take_command(command)
        self.states += [guard.trust] * (guard.trust is not self.states[-1])
        return belief
