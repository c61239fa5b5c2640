"""From a route to a command that is safe.

A robot announces the next stretch of its route, and that stretch is granted once a quorum has
acknowledged it (`reservation`). The controller steers along the route (`pursuit`). The safety
filter then slows the command until the robot could stop within what has been granted (`safety`).
A fault in the controller therefore costs time, and causes no contact.
"""
