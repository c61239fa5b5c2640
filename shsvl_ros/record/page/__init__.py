"""The browser page: a run, live or replayed."""
