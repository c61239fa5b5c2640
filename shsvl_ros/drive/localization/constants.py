"""The tuned constants of localization and of the checks on a pose.

A pair holds a length in metres and then an angle in radians, unless it says otherwise.
"""

import math

# The model of a healthy base.
LAGS = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5)
"""Seconds from a command to its effect on the pose. A reading may match any one of these lags."""
AT_REST = 0.7
"""Seconds after its last command by which a healthy base has stopped: the longest lag, and more."""
COMMANDS_KEPT = 100
"""The fewest commands that the log keeps. That is 10 s, well over the longest window and lag."""

# The motion consistency check.
BRAKING_MEMORY = 5.0
"""Seconds for which a stop from speed may show in a window. The longest lasts about 4 s."""
WINDOWS = (5, 10, 20, 40)
"""Window lengths in readings, at about 10 Hz. Short ones react fast, long ones see small errors."""
SHORT_WINDOW = 3
"""Readings over which the lag is fitted, and over which a pose is tested for being frozen."""
TOLERANCE = (0.03, 0.1)
"""The error that is always allowed, however little was commanded and however low the noise."""
DISTANCE_RATIOS, TURN_RATIOS = (0.6, 1.2), (0.5, 1.3)
"""The least and the most measured motion per commanded motion. Slip makes the low side wider."""
SIDEWAYS_DRIFT, YAW_DRIFT = 0.2, 0.3
"""Metres sideways, and radians of yaw, that a healthy base may drift for each metre driven."""
CURVE_ALLOWANCE = 0.4
"""Metres of error allowed per metre by which a path is longer than its chord, for slip on it."""
REVERSAL_ALLOWANCE = 0.6
"""Radians allowed per radian of turns that cancel out, since a base is slow to reverse a turn."""
AXLE_OFFSET = 0.2
"""Body radii by which the tracked point may be off the axle, so that a turn displaces it."""
MAX_JITTER = 1.0
"""The most seconds of stamp jitter that widen a check, so that bad stamps cannot disable it."""
CATCH_UP_TIME = 1.0
"""Seconds after a gap in the readings within which uncommanded motion is taken for late data."""
IDLE_RESTART = 5.0
"""Seconds at rest after which the windows are emptied, so that slow drift does not add up."""
FROZEN_MOTION = (0.003, 0.01)
"""A pose that fails the check, and moves less than this in `SHORT_WINDOW`, is called frozen."""
WRONG_DIRECTION = 0.3
"""Radians between measured and commanded travel beyond which a failing pose is called turned."""
LAG_FIT_LEVER = 0.2
"""Metres per radian. It converts a yaw error to a length, so that one sum can rank the lags."""
LAG_FIT_DECAY = 0.995
"""The factor on each lag's summed error per reading, which gives a memory of 200 readings."""
LAG_FIT_CAP = 0.01
"""The most m² that one reading adds to that sum, so that an outlier cannot choose the lag."""

# Jump detection.
READING_JITTER = 0.05
"""Seconds by which a reading may be older or newer than it seems, on top of any stamp jitter."""
JUMP_TOLERANCE = (0.06, 0.15)
"""The step that is always allowed between two readings, beyond what the robot could have moved."""
JUMP_FACTOR = 1.3
"""The safety factor on the possible motion and on the noise, since a false jump stops a robot."""
OUTAGE_TOLERANCE = (0.1, 0.2)
"""The motion beyond what was commanded that is allowed across an outage of the readings."""
NEAR_ZERO = 0.02
"""Metres and radians. A jump to within this of zero is taken for a reset of the odometry."""
RECKONING_ERROR = (0.1, 0.25)
"""The error bound of dead reckoning at a jump, before noise and later motion are added."""
RECKONING_SLIP = (0.4, 0.5)
"""The shares of the commanded distance and turn by which that bound grows: the most slip."""
CAUSE_TOLERANCE = (0.2, 0.4)
"""How closely a jump must match a mirroring, turn or scaling to be named as one in a complaint."""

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
WRONG_WAY_BACKOFF = 4
"""The factor on that wait if the robot went the wrong way, since a probe may do so again."""
BACKOFF_RESET_DISTANCE = 2.0
"""Metres of driving without an alarm after which a fault counts as new, and the wait is reset."""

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
CORRECTION_DECAY = 1.5
"""Metres of driving over which past corrections fade by 1/e, so that steady drift is accepted."""
MAX_YAW_CORRECTION = 0.5
"""Radians of summed corrections beyond which the localizer is lost. It is the counterpart in yaw of
`drive.max_correction`."""

# Stamps.
CLOCK_DRIFT = 0.002
"""Seconds per second by which a base's clock may fall behind the robot's without seeming late."""
CLOCK_RESET = 10.0
"""Seconds. A stamp that goes back by more shows a clock that was set back, not a late message."""
