"""The tuned constants of the search. A *time constant* is 1 / (1 - ρ) rounds."""

MAX_REGIONS = 116
"""Regions of all levels together, which leaves a packet within one Ethernet frame."""
DECISION_DELAY = 2.0
"""Time constants to wait before a level is decided, and again before an answer is believed."""
ERROR_MARGIN = 1.5
"""The factor on each mean's estimated error, by which a choice must win. Loss slows the means."""
TOLERANCE = 0.01
"""The share of its travel time by which a choice may be worse than the best, and be believed."""
AGREEMENT = 0.005
"""The metres by which an answer may differ from the team's mean, and the share of the team that
may seem to have no answer."""
STILL = 1e-3
"""Metres by which an answer may move in one round and still count as the same."""
TIME_UNIT = 2.0**-30
"""The unit of weighted seconds in z. It keeps the largest time below `STATE_LIMIT`."""
MIN_WAY = 1e-4
"""Metres that are added to every way, so that each time has a logarithm."""
MAX_POWER = 1e4
"""The value beyond which a power of a time grows only as its logarithm. Each further digit of a
large value would take rounds to average out."""
TYPICAL_TEAM = 4
"""The robots for which a mean of powers is corrected, so that it is nearly their largest."""
CENTRAL_STEPS = 40
"""The most steps of the central search, which needs about three for each level."""
