"""The tuned constants of the optimizer, the convergence monitor and bumpless transfer."""

# Optimizer.
MAX_LATENESS = 3
"""Rounds by which a packet may be late. An older one does more harm than a lost one."""
RECENTRE_ABOVE = 2.0**20
"""The size of w2, in the units of x, at which y is shifted back to zero to keep its precision."""
MIN_ORIGIN_AGE = 64
"""Rounds for which an origin lasts before such a shift, so that a team has time to adopt it."""
OFFSET_FADE = 12
"""Packets over which a link's offset falls to zero. In one step, it would jolt the estimate."""
STATE_LIMIT = 1e12
"""The size of w1 at which a state has diverged. It is 1,000 times the largest coordinate."""

# Convergence monitor.
SAMPLE_PERIOD = 8
"""Rounds over which a step is averaged, so that the jolt of a lost packet counts for little."""
WARM_UP = 0.3
"""Time constants before an error is judged. In a long chain, an estimate stands still until the
far end's gradient has reached it."""

# Bumpless transfer.
HOLD_RELAXATION = 0.8
"""The relaxation factor of a hold's Jacobi iteration. At 1, it oscillates on a bipartite graph."""
HOLD_THRESHOLD = 0.01
"""A hold begins only if the estimate's error is below this share of the differences in y. With a
larger error, the time is better spent on converging."""
HOLD_MEMORY = 0.3
"""The convergence monitor's memory for that decision, in time constants. A longer one would miss
the holds of a team that converges faster than its worst-case rate."""
HOLD_WARM_UP = 40
"""Rounds before the first hold, so that an early lull does not pass for convergence."""
HOLD_TIME_CONSTANTS = 10.0
"""The length of a hold in time constants of consensus, 1 / (1 - σ). The bump falls by e^-10."""
HOLD_MARGIN = 30
"""Rounds that a hold lasts beyond those, while the news of the change reaches the whole team."""
MAX_HOLD = 250
"""Rounds. On a graph that mixes very slowly, a bump costs less time than a full hold."""
HOLD_BUDGET = 1200
"""Rounds of holding after which a robot must optimize again, however its links flap."""
BUDGET_RECOVERY = 6
"""Rounds of that budget which each round of optimizing earns back."""

# Precision.
RECENTRE_RATIO = 256
"""For a z that needs all its digits, y is shifted back when it is this many times z. That costs z
eight of a double's 53 bits."""
