"""Floors with walls: where a robot fits, how far it is from here to there, and where to park."""
