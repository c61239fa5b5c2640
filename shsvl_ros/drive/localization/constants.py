"""The tuned constants of localization and of the checks on a pose.

A pair holds a length in metres and then an angle in radians, unless it says otherwise.
"""

import math

# The motion model: what a healthy base may be like.
LAGS = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5)
"""Seconds from a command to its effect on the pose."""
ACCELERATIONS = (0.8, 0.55, 0.4, 0.27)
"""Limits on the change of speed, in m/s². Anything quicker passes for a lag."""
SLOW_LAG = 0.3
"""The longest lag of a base with such a limit. With more, a late pose would pass for one."""
TOP_SPEEDS = 4
"""How many top speeds are tried from `UNPROVEN_SPEED`, which any base must reach, to the limit."""
DEADBAND = 0.1
"""The wheel speed, in m/s, below which a base may ignore its commands."""
SPEED_GAINS, TURN_GAINS = (0.6, 1.2), (0.1, 1.3)
"""The least and the most measured motion per commanded motion. A skid-steer turns very little."""
SIDEWAYS_SLIP, YAW_SLIP = 0.2, 0.3
"""Metres sideways, and radians of yaw, that a base may stray for each metre driven."""
FURTHEST_OFFSET, AXLE_PLAY = 1.2, 0.2
"""Body radii by which the tracked point may be off the axle, and by which the pivot may wander."""
AT_REST = 0.7
"""Seconds after its last command by which a quick base has stopped: the longest lag, and more."""
COMMANDS_KEPT = 100
"""The fewest commands that the log keeps. That is 10 s, well over the longest window and lag."""
LONGEST_STEP = 5.0
"""The most seconds that are simulated for one reading. A robot soon stops without readings."""

# Learning.
LEARNING_WINDOW, LEARNING_PERIOD = 1.0, 0.15
"""Seconds that one observation spans, one of `WINDOWS`, and the least seconds between two."""
MODEL_ERROR, TIMING_ERROR = (0.004, 0.03), 0.03
"""Standard deviations: of an observed motion, besides the sensor's noise, and of its duration."""
OFFSET_SLIP = 0.4
"""The standard deviation of the displacement per metre driven, when the offset is fitted. It is
large, so that turns on the spot count most."""
GAIN_PRIOR = 0.3
"""The standard deviation of a gain about 1, before any observation."""
FORGETTING = 0.99
"""The factor on the past for each observation, which gives a memory of 20 s of driving."""
LIMIT_PENALTY, LAG_PENALTY = 6.0, 20.0
"""The χ² that each limit, and each second of lag, must explain to be believed."""
RULED_OUT = 6.0
"""A hypothesis is ruled out once its χ² exceeds that of the best one by more than this."""
SUSPECT_OBSERVATIONS = 6
"""Observations before an alarm, about a second's worth, that may have been of the fault."""
STALL, STALL_FACTOR = (0.003, 0.015), 3.0
"""A base has stalled if it moves less than `STALL` plus the noise, while the model predicts over
`STALL_FACTOR` times that."""
CONFIDENCE = 3.0
"""Standard deviations within which the offset is taken to be."""
KNOWN_OFFSET = 0.04
"""Metres within which the offset must be known, before a tracked robot drives."""

# The residual.
WINDOWS = (0.5, 1.0, 2.0, 4.0)
"""Window lengths in seconds. Short ones react fast, and long ones see small errors."""
STILL_WINDOW = 0.3
"""Seconds without change for which a pose that fails is called frozen."""
TOLERANCE, SIZE_TOLERANCE = (0.03, 0.1), 0.1
"""The residual that is always allowed. A large robot is allowed that share of its radius."""
READING_JITTER = 0.05
"""Seconds by which a reading may be older or newer than it seems, on top of any stamp jitter."""
MAX_JITTER = 1.0
"""The most seconds of stamp jitter that widen a test, so that bad stamps cannot disable it."""
JUMP_TOLERANCE = (0.06, 0.15)
"""The step that is always allowed between two readings, beyond what the robot could have moved."""
JUMP_FACTOR = 1.3
"""The safety factor on the possible motion and on the noise, since a false jump stops a robot."""
OUTAGE_TOLERANCE = (0.1, 0.2)
"""The motion beyond what was commanded that is allowed across an outage of the readings."""
NEAR_ZERO = 0.02
"""Metres and radians. A jump to within this of zero is taken for a reset of the odometry."""

# Noise estimation and smoothing.
NOISE_WINDOW = 40
"""Readings over which the noise variance is averaged, which is about 4 s."""
MAX_NOISE = (0.04, 0.1)
"""The largest standard deviations. More noise than this is a fault, and must not widen checks."""
NOISE_OUTLIER = 10
"""Multiples of `MAX_NOISE` beyond which a second difference is a jump, and is not averaged in."""
NEGLIGIBLE_NOISE = 1e-3
"""Metres and radians. Readings with less noise than this are used without smoothing."""
NOISE_MARGIN = 3.5 * math.sqrt(2)
"""Standard deviations of one reading by which two readings of the same pose may differ. Their
difference has √2 times the noise of one, and seldom exceeds 3.5 times that."""
TURNING = 0.1
"""Radians commanded within `AT_REST` above which noise is not measured: a turn would inflate it."""
PROCESS_NOISE_FLOOR, PROCESS_NOISE_SLIP = 0.05, 0.4
"""The smoother's process noise per step, as shares of the sensor noise and of the commanded motion.
The first keeps the filter following the readings at rest, and the second allows for slip."""
INNOVATION_GATE = 5
"""Standard deviations from the prediction beyond which the smoother restarts at the reading."""

# The pose guard.
PROVING_DISTANCE = 0.25
"""Metres that a pose must follow the commands, beyond its noise, before it counts as proven."""
STEADY_TIME = 1.0
"""Seconds for which a pose that has recovered must hold before a probe. Lateness must last twice as
long to need a probe, and so must the calm after a jump before that is cleared."""
LATE_MOTION_TIME = 5.0
"""Seconds after a stop within which a change in the pose is taken for late data, not for a push."""
SPREAD = 1.5
"""Standard deviations of position noise that a robot adds to the room that it keeps."""
RADIUS_MARGIN = 0.05
"""Metres added to an uncertainty radius, for the motion that the commands do not explain."""
RECKONING_ERROR = (0.1, 0.25)
"""The error bound of dead reckoning at a jump, before noise and slip are added."""
RECKONING_WINDOW = 2.0
"""Seconds over which a trusted pose is dead-reckoned, in case it has begun to fail."""
MIN_SHORTFALL = (0.01, 0.1)
"""The dead-reckoned pose differs from the measured one only by more than this, plus noise."""
HOME_TOLERANCE = 0.3
"""Metres by which a robot may have been put down off its `start`. A pose that jumps to there is
taken for a localizer that has just been initialized."""

# Probes.
PROBE_SPEED, PROBE_TURN = 0.15, 1.2
"""The m/s and the rad/s of a probe. The speed is low, since the pose may still be wrong."""
PROBE_ANGLE = math.pi - 0.3
"""Radians after which the half turn is stopped. A base that lags turns the rest as it stops."""
PROBE_SEARCH_STEP, PROBE_MAX_ANGLE = 0.5, 3 * math.pi
"""Radians to turn further when the way ahead is blocked, and in all: one more full circle."""
PROBE_RUN, PROBE_RUN_PER_NOISE = 0.12, 1.5
"""A probe drives these metres plus this many noise margins, so that its motion shows in noise."""
PROBE_MISS = 0.45
"""The share of the run by which the pose may miss its end. It is just over the most slip, 0.4."""
REPEAT_PROBE_GROWTH = 0.3
"""The share of its run that a later probe adds to the uncertainty radius. It mostly retraces the
one before it."""
FIRST_BACKOFF, MAX_BACKOFF = 10.0, 120.0
"""Seconds before a probe if the pose has not changed, at first and at most. The wait doubles with
each failure, so that a robot with a lasting fault mostly stands still."""

# The locator.
FIRST_READINGS = 8
"""Readings whose mean is the first pose, since noise in a single yaw would turn the whole frame."""
FIRST_READINGS_SPREAD = 0.3
"""Metres and radians from the first reading beyond which the robot has moved, so averaging ends."""
ZERO_TOLERANCE = (0.1, 0.09)
"""A first odometry reading further than this from zero is not noise, and gets a complaint."""
READINGS_KEPT = 60
"""Smooth readings kept, so that a global pose that comes late can be matched to its own time."""
MAX_UNCORRECTED = 1.0
"""Metres that a robot may drive without a global pose. By default, AMCL gives one every 0.25 m."""
DISTANCE_STEP = 0.15
"""Metres. The distance driven is counted in steps this long, so that noise adds none."""
CORRECTION_DECAY = (1.5, 3.0)
"""The motion over which past corrections fade by 1/e, so that steady drift is accepted."""
MAX_YAW_CORRECTION = 0.5
"""Radians of summed corrections beyond which the localizer is lost. It is the counterpart in yaw of
`drive.max_correction`."""

# Stamps.
CLOCK_DRIFT = 0.002
"""Seconds per second by which a base's clock may fall behind the robot's without seeming late."""
CLOCK_RESET = 10.0
"""Seconds. A stamp that goes back by more shows a clock that was set back, not a late message."""
