"""Checks that names are valid in ROS, without importing ROS and before any process starts."""

import re

from shsvl_ros.scenario import limits
from shsvl_ros.scenario.reading.value import Value, quoted

_WORD = r"(?!__)[A-Za-z_][A-Za-z0-9_]*"  # ROS reserves a leading __, as in __ns.
_RULE = "use ASCII letters, digits and underscores, with a letter first"


def is_name(text: str) -> bool:
    """Return whether `text` can be a robot's name."""
    return len(text) <= limits.NAME_LENGTH and re.fullmatch(_WORD, text) is not None


def robot_name(value: Value) -> str:
    """Return a name that can be a robot's namespace."""
    name = value.text()
    if len(name) > limits.NAME_LENGTH:
        raise value.error(f"is longer than the limit of {limits.NAME_LENGTH} characters")
    if not is_name(name):
        mended = "_".join(re.findall(r"[A-Za-z0-9]+", name))
        example = mended if mended[:1].isalpha() else f"robot_{mended or 1}"
        raise value.error(f"ROS refuses the name {quoted(name)}; {_RULE}, such as `{example}`")
    return name


def require_topic(value: Value) -> None:
    """Refuse text that is not a topic's name once a robot's name has replaced `{name}`."""
    if not re.fullmatch(rf"/?{_WORD}(/{_WORD})*", value.text().replace("{name}", "name")):
        raise value.error(
            f"ROS refuses the topic {quoted(value.text())}; between its slashes {_RULE}, or write "
            "{name} for the robot's name"
        )
