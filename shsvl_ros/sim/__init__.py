"""The robots' own agents on a simulated network, in virtual time."""
