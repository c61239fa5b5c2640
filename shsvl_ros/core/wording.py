"""Wording that error messages and diagnostics share."""

from collections.abc import Collection


def listed(names: Collection[str], most: int = 8) -> str:
    """Return the first few names, and how many more there are."""
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(list(names)[:most]) + more
