"""Measurements, apart from the tests. Each module's `main` prints a Markdown table."""
