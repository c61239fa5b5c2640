"""From sensor readings to a pose in the world, and whether that pose can be trusted.

A robot has no second sensor to check its pose against, but it knows what it commanded. One model
says how a healthy base answers its commands, and the residual is the part of the measured motion
that the model cannot explain. While the residual is small, the model's parameters are learned.
When it is large, the robot stops and announces an uncertainty radius.

- `model`: the motion model, and how its parameters are learned. Read this first.
- `residual`: the test of the readings against the model. `jumps` tests one step against the
  speed limits, and `diagnosis` words a failure of either.
- `pose_guard`: the states of trust. It gives the rest of the driving a `belief`.
- `probe`: the test manoeuvre by which a pose regains trust.
- `command_log`, `sensor`: the commands, and the noise and latency of the readings.
- `locator`: the transform from the readings' frame to the world, which a localizer may correct.
"""
