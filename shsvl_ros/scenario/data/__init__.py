"""Data files, and the objectives that are fitted to them."""
