"""How a setting is declared: once, with its default, its meaning and its bounds."""

from dataclasses import field
from typing import Any

MAX_COORDINATE = 1e9
"""The bound on the magnitude of any coordinate. In metres, it is far beyond any place on Earth."""


def setting(
    default: Any,
    meaning: str,
    *,
    minimum: float | None = None,
    above: float | None = None,
    maximum: float | None = None,
    choices: tuple[str, ...] | None = None,
) -> Any:
    """Declare a dataclass field that the scenario reader fills and checks by these bounds."""
    bounds = {"minimum": minimum, "above": above, "maximum": maximum, "choices": choices}
    return field(default=default, metadata={"meaning": meaning, **bounds})
