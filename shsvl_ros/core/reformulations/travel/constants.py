"""The tuned constants of the search. A *time constant* is 1 / (1 - ρ) rounds."""

MAX_REGIONS = 116
"""Regions of all levels together, which leaves a packet within one Ethernet frame."""
DECISION_DELAY = 2.0
"""Time constants to wait before a level is decided, and again before an answer is believed."""
ERROR_MARGIN = 1.5
"""The factor on each mean's estimated error, by which a choice must win. Loss slows the means."""
TOLERANCE = 0.01
"""The share of its travel time by which a choice may be worse than the best, and be believed."""
MAX_CANDIDATES = 8
"""The most regions that a level offers as candidates. A robot measures its way to each."""
NEAR_BEST = 0.08
"""The share of its travel time by which a kept region may be worse than the best, and still be in
the running. The beam is wider, so that the answer is good even where the first guess was wrong."""
ROUGH_UNIT = 0.5
"""The relative error that the team's mean travel time must be within, for the search of an open
floor to begin. That mean is the unit of the times that the first level raises to a power."""
AGREEMENT = 0.005
"""Metres by which a robot's answer may differ from the team's mean answer, and still agree."""
UNANSWERED_SHARE = 0.005
"""The share of the team that may seem to have no answer, or to be missing from the means. It is
less than one robot in 200."""
STILL = 1e-3
"""Metres by which an answer may move in one round and still count as the same."""
TIME_UNIT = 2.0**-30
"""The factor by which weighted seconds are scaled down in z, to stay below `STATE_LIMIT`. The
census is scaled alike, so that it does not outweigh those seconds in the norm of z."""
MIN_WAY = 1e-4
"""Metres that are added to every way, so that each time has a logarithm."""
MAX_POWER = 1e4
"""The value beyond which a power of a time grows only as its logarithm. Each further digit of a
large value would take rounds to average out."""
TYPICAL_TEAM = 4
"""Robots. If one of n times dominates a mean of powers, n times the mean is that time's power. This
n stands in for the team's size where the last arrival is estimated, to scale the next level."""
TIE_BREAK, AREA_TIE_BREAK = 1e-7, 1e-5
"""The share by which each region is taken to be slower than the one before, so that a tie has one
winner. A map's regions tie more often, and a larger share settles that in fewer rounds."""
SITE_POWERS = 8, 32, 128, 512, 2048
"""The powers of the times, level by level, for the last arrival at named sites. The root of a mean
of p-th powers of n times is within n^(1/p) of the largest: 0.2% at the end, for 100 robots."""
OPEN_FLOOR_POWERS = 16, 48, 128, 256
"""The same on an open floor. Each level's grid is three times finer, and needs about three times
the power."""
LANDMARKS = 16
"""Points of a map whose path lengths to all others show where the walls divide it."""
LLOYD_STEPS = 6
"""Steps of k-means that make a map's regions compact. More steps hardly improve the answer."""
CENTRAL_STEPS = 40
"""The most steps of the central search, which needs about three for each level."""
