"""`python -m shsvl_ros` is `shsvl`."""

import sys

from shsvl_ros.cli import main

if __name__ == "__main__":
    sys.exit(main())
