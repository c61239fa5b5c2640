"""From sensor readings to a pose in the world, and whether that pose can be trusted.

A robot has no second sensor to check its pose against, but it knows what it commanded. So the
readings are compared with dead reckoning from the commands. If they disagree, the robot stops and
announces an uncertainty radius, until a test manoeuvre succeeds or the pose returns.

- `locator`: the transform from the readings' frame to the world, which a localizer may correct.
- `pose_guard`: combines the modules below into one `Belief`. Read this first.
- `command_log`: the recent velocity commands, and dead reckoning from them.
- `consistency`, `jumps`: the checks for a pose that does not follow the commands, or that jumps.
- `noise`, `stamps`: estimates of the readings' noise and latency, which widen those checks.
- `probe`: the test manoeuvre.
"""
