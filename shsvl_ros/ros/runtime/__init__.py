"""The main loop of a node process, with its clocks and its network addresses."""
