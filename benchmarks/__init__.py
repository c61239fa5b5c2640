"""Measurements, apart from the tests. Each module's `main` prints a Markdown table.

The seeded scenarios and single trials that the tests also run are in `test/support/trials/`.
Importing this package makes them importable as `support.trials`.
"""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "test"))
