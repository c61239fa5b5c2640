"""Which release of Fast DDS this process has loaded. Neither rclpy nor rmw can say."""

import re
from pathlib import Path


def loaded_library() -> Path | None:
    """Return the file of the Fast DDS that is loaded, if any."""
    try:
        mapped = Path("/proc/self/maps").read_text(errors="surrogateescape").splitlines()
    except OSError:
        return None
    paths = (Path(line.split(maxsplit=5)[-1]) for line in mapped)
    return next((p for p in paths if p.name.startswith(("libfastdds.so", "libfastrtps.so"))), None)


def version_of(library: Path | None) -> tuple[int, ...]:
    """Return the version in the name of `library`, or an empty tuple if it has none.

    A wheel holds copies in place of links, so the whole version may be in a longer name beside it.
    """
    names = (path.name for path in library.parent.glob(f"{library.name}*")) if library else ()
    versions = (tuple(map(int, re.findall(r"\.(\d+)", name))) for name in names)
    return max(versions, key=len, default=())
