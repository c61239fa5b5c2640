"""`python -m benchmarks [NAME ...]`: run those named, or all but the half-hour `soak`."""

import argparse
import os
from importlib import import_module

NAMES = ("footprint", "swarms", "simulator", "certificates", "lockstep", "rivals", "parking")
NAMES += ("blind", "campaign", "settling", "radio", "ranges", "rosters", "gains", "conditioning")
NAMES += ("limits", "maps", "mix", "packing", "crossing", "obstacles", "bases", "warehouse")
NAMES += ("meetings", "calls", "tracking", "following", "large_teams", "promptness", "silence")
NAMES += ("soak",)


def main() -> None:
    """Run the benchmarks, on localhost and on one thread each."""
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(NAMES))
    names = parser.parse_args().names or NAMES[:-1]
    if unknown := set(names) - set(NAMES):
        parser.error(f"no benchmark {', '.join(unknown)}; there are {', '.join(NAMES)}")
    os.environ |= {"ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST", "OPENBLAS_NUM_THREADS": "1"}
    if os.environ.get("ROS_DISTRO") == "humble":
        os.environ["ROS_LOCALHOST_ONLY"] = "1"
    for name in names:
        print(f"\n## {name}\n", flush=True)
        import_module(f"benchmarks.{name}").main()


if __name__ == "__main__":
    main()
