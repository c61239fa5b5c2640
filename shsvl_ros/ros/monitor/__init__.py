"""The monitor, which records a run and draws it. No robot depends on it."""
