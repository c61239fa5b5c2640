"""The tuned constants of the topology. A *timeout* is the link timeout, `forget` rounds."""

TURN = 8
"""Rounds in one robot's turn to drop a link, in which the news of the last drop can arrive."""
QUIET_PAGES = 3
"""Pages of a fixed graph's view in a packet that has no news. They bound it to 116 bytes."""

# Hellos.
HELLO_BUDGET = 4
"""Hellos a round from all robots in range together, so that the load does not grow with a swarm."""
MIN_HELLO_PERIOD = 2
"""Rounds between a robot's hellos in a small swarm."""
MAX_HELLO_PERIOD = 64
"""The longest period that is believed, in rounds, so that a false one keeps no entry for ever."""
HELLO_WINDOW = 40
"""Hellos over which loss is measured, and that may be lost before their sender is forgotten."""
MIN_NEIGHBOR_LIFE = 10
"""Timeouts for which a silent neighbour is remembered at least, to outlast a burst of loss."""
HELLO_GRACE = 3
"""Hellos that may be missing before a neighbour's loss is taken to be rising."""
HELLOS_UNTIL_GONE = 17
"""Further missing hellos after which it has gone. Chance does that once in a billion times."""
MAX_MISMATCHES = 16
"""Robots with another configuration whose names are kept for the diagnostics."""
MISSED_FOR = 20.0
"""Seconds for which a robot that has gone from an open roster is named in a complaint."""
ROSTER_PERIOD = 8
"""Rounds between two updates of an open roster, which saves processor time."""

# Duplicate names.
RESTART_OVERLAP = 20
"""Rounds for which the hellos of a robot's last run may still arrive after it has restarted."""
DISPUTES = 3
"""Foreign link-state entries in a robot's own name that prove a duplicate. A restarted robot meets
its old entry once or twice."""

# Link selection.
SELECTION_PERIOD = 4
"""Rounds between two selections, which saves processor time."""
FIRST_SELECTION = 8
"""Rounds of listening before the first, so that the robots do not all pick whoever spoke first."""
ACTING_ROBOTS = 3
"""The mean number of the robots in range that mend a flaw which all of them see."""
SLOW_SIGMA = 0.85
"""The σ above which the team mixes so slowly that any short cut is worth a link."""
FEW_HEARERS = 3
"""A robot with fewer hearers than this is picked, so that no one failure cuts it off."""
BRIDGE_NOISE = 0.2
"""The random loss that is added when bridges are ranked, so that robots try different ones."""
TRIAL = 5
"""Timeouts, or seconds if that is longer, in which a picked link must be admitted."""
MAX_RETRY_DELAY = 2400
"""Rounds before a link that has been given up is tried again, at most. The delay doubles."""

# Link-state database.
DISAGREEMENT = 3
"""Timeouts for which teammates' digests may differ while news is on its way."""
SUPERSEDED_LIFE = 8
"""Timeouts for which an older entry may still be offered while the newer one is on its way."""
ENTRY_LIFE = 20
"""Timeouts for which an entry that is not upstream is kept, so that its echoes are not news."""
SHORT_Y = 12
"""Numbers of y that fit in an Ethernet frame beside the most pages. A longer y displaces pages."""
