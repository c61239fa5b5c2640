"""Watching a run from outside: its error, its progress line and its folder."""
