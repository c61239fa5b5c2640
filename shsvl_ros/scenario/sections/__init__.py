"""One module for each section of a scenario file."""
