"""The tuned constants of adaptive gains. The formula's fitted exponents are in `formula.py`."""

LOSS_LEVELS = (0.05, 0.15, 0.3, 0.45, 0.6, 0.7, 0.8, 0.9)
"""The losses that gains are made for. The steps are coarse, so that gains seldom change."""
MAX_DERATING = 7
"""Steps by which gains may be made slower and safer. The last leaves a twentieth of eta."""
EPOCH = 512
"""Rounds after which a team drops the requests that nobody renews. A request must cross the team
within that time."""
RAISE_CONFIDENCE, KEEP_CONFIDENCE = 3.5, 1.0
"""Standard deviations by which the loss must exceed a level for a robot to request the next, and
to keep requesting it. The gap is hysteresis."""
MIN_SAMPLES = 64
"""Packets before a link's loss is judged by itself, and not only pooled with the others'."""
MIN_BURST_SAMPLES = 20
"""Lost packets before the length of their bursts is judged."""
BURST_TOLERANCE = 1.5
"""How many times longer than under independent loss a burst may be, at no cost."""
BURST_STALENESS = 0.2
"""Rounds. Bursts that are r times longer than under independent loss add this much staleness, times
loss · (r - `BURST_TOLERANCE`)."""
MAX_LATE_STALENESS = 0.5
"""The most rounds of staleness that late packets count for, since rounds soon stretch to suit."""
STALENESS_STEPS = (0.2, 0.6, 1.5)
"""Rounds by which data is older than independent loss would make it, for each step of derating."""
EXCESS_LOSS_STEPS = (1.4, 2.5, 4.0)
"""How many times fewer packets arrive than a given `design_loss` allows, for each step."""
REVIEW_PERIOD, NEW_TEAM_REVIEW_PERIOD = 8, 2
"""Rounds between two reviews of a robot's request, in a lasting team and in a new one."""
NEW_TEAM = 64
"""Rounds for which a team counts as new. Its loss is not yet known, and may need other gains."""
PROOF_DELAY = 2
"""Rounds for which gains must last before their proof is set up, since they often change twice."""
UNCERTIFIED_RATE = 0.99
"""The rate ρ that is assumed where none is known. It is slow, so that no answer is taken early."""
FASTEST_RATE_ALONE = 0.5
"""The least ρ that is assumed for a robot with no links. Its true rate may be 0, and the waits that
are measured in time constants would then last a single round."""
