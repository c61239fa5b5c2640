"""Wording that messages and diagnostics share."""

import math
from collections.abc import Collection


def listed(names: Collection[str], most: int = 8) -> str:
    """Return the first few names, and how many more there are."""
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(list(names)[:most]) + more


def rounds_per_tenfold(rho: float) -> int:
    """Return the rounds in which an error that falls at the rate `rho` falls tenfold.

    >>> rounds_per_tenfold(0.9)
    22
    """
    return math.ceil(-1 / math.log10(rho)) if rho > 0 else 1
