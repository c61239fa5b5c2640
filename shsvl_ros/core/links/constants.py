"""The tuned constants of links, link admission and round timing."""

# Links.
SEQUENCE_WINDOW = 64
"""Rounds from a link's newest packet within which another is believed by itself. One that is
further off is a restart, a catch-up or a stray."""
CONFIRMATIONS = 3
"""Packets with rising rounds, each within the window of the last, before such a round is believed.
A stray packet comes alone."""
BACKLOG = 8
"""Early packets that a link keeps. A robot that is further behind than that skips ahead."""
FRESH_ORIGIN = 3
"""Rounds. If a silence ends with an origin this new, the sender had stalled and skipped rounds."""
MIN_SKIP = 4
"""Rounds. A robot this far behind its neighbours skips ahead, and one that is nearer hurries."""
MIN_TIMEOUT = 0.5
"""Seconds. At a high rate, the timeout in rounds could pass in one pause of a sender's process."""
FALSE_TIMEOUT_RISK = 1e-9
"""The chance that a run of losses on a live link is long enough to time it out."""
SUSPECT_ROUNDS, SUSPECT_SECONDS = 15, 1.5
"""A silence of both these lengths is worth looking into, even if loss may yet explain it."""
LOSS_AFTER_LOSS_RANGE = 0.01, 0.95
"""The bounds on the chance of a further loss that sets a timeout. They give 5 to 405 rounds."""
QUALITY_WINDOW = 128
"""Rounds over which loss is measured, which gives it to about ±4%."""
LATENESS_SMOOTHING = 0.05
"""The weight of one packet in a link's mean lateness, so that a single late one hardly counts."""
CONFIDENCE = 2.0
"""Standard deviations between a link's measured delivery and each of its bounds."""

# Admission. Shares are of the delivery of the robot's best link.
GOOD_SHARE, POOR_SHARE = 0.65, 0.55
"""A link is admitted above the first, and dropped below the second. The gap is hysteresis."""
HOPELESS_SHARE = 0.25
"""Below this, a link is dropped even if it is a short cut."""
CERTIFIED_SHARE = 0.7
"""The best link's delivery is taken as at most the certified delivery divided by this. A link with
the certified loss thus has at least this share, and is good even beside a perfect one."""
MAX_DETOUR = 3
"""Hops. A poor link whose detour is longer than this is worth its loss."""
LOSSY_DELIVERY = 0.4
"""If the best link's delivery is not surely above this, every link that may match it is admitted.
Proving a link good takes too long under such loss."""
LONG_TIMEOUT = 50
"""Rounds. With a longer link timeout, that rule holds at any delivery. The scenario then expects
long bursts, and a link's delivery bounds narrow just as slowly."""
FEW_LINKS = 4
"""A robot that is given at most this many links, or half the swarm, presumes that each is good."""
UNMEASURED = 0.3
"""The distance between a link's delivery bounds down to which that presumption lasts."""
ADMISSION_PERIOD = 4
"""Rounds between two reviews of the links that are waiting, which saves processor time."""
BRIDGE_DELAY = 24
"""The most rounds for which a needed link waits, in case a teammate admits a better one."""
DROP_DELAY = 4
"""Turns for which a poor link is kept, times its delivery. The poorest link thus goes first."""
FIRST_BACKOFF, MAX_BACKOFF = 40, 1200
"""Rounds for which a link waits after its second failure, and at most. The wait grows
exponentially, so that a flapping link changes the team's graph ever more seldom."""
MAX_BACKOFF_DOUBLINGS = 8
"""Failures that count towards that wait. The longest wait is reached before then."""
RECENT_VIEW = 2
"""Rounds for which a change of view counts as new, so that the links are reviewed at once."""

# Round timing.
STRETCH, RELAX = 1.06, 0.98
"""Factors on the round length after a round with a late packet, and after one without. They
balance when a quarter of the rounds have one."""
PHASE_SHIFT = 0.25
"""The share of a round that a robot waits for each round by which a packet was late."""
MAX_SHIFTS = 8
"""The most lateness that is counted for this, in rounds, so that one old packet stalls nobody."""
HURRY = 0.5
"""The share of a round that a robot takes while it is behind."""
FOLLOW = 0.3
"""The share of the gap to the neighbours' round length that a robot closes in each round."""
MAX_FOLLOW = 2
"""The most multiples of its own round length that a robot follows, so that a slow neighbour slows
it only gradually."""
MAX_ROUND_LENGTH = 10.0
"""Seconds. It bounds the harm of a false period in a packet."""
