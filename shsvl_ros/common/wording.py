"""Wording that messages and diagnostics share."""

import math
from collections.abc import Collection, Sequence


def listed(names: Collection[str], most: int = 8) -> str:
    """Return the first `most` names, joined by commas, and a count of any others."""
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(list(names)[:most]) + more


def coordinates(x: Sequence[float], most: int = 6) -> str:
    """Return the first `most` coordinates of `x` as text, with an ellipsis for any others.

    >>> coordinates([448250.12345, 0.000012345, 3], most=2)
    '[448250.123, 1.234e-05, ...]'
    """
    numbers = (0.0 if abs(c) < 1e-9 else c for c in x[:most])
    shown = [f"{c:.4g}" if 0 < abs(c) < 0.1 else f"{c:.3f}" for c in numbers]
    return f"[{', '.join(shown + ['...'] * (len(x) > most))}]"


def rounds_per_tenfold(rho: float) -> int:
    """Return the rounds in which an error that falls at the rate `rho` falls tenfold.

    >>> rounds_per_tenfold(0.9)
    22
    """
    return math.ceil(-1 / math.log10(rho)) if rho > 0 else 1
