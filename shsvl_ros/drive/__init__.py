"""Steering to a parking place without touching anyone.

`pilot.Pilot` is the way in. Points and displacements in the plane are complex numbers, x + iy.
"""
