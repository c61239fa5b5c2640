"""What robots know of each other.

Each robot broadcasts a `beacon` with its position, its reserved path and the versions that it holds
of the others' beacons. `timer` says when. From the beacons that come, `table` bounds where every
other robot may be, and loss only widens those bounds. `quorum` decides which side of a cut may
drive, and `connectivity` keeps a team with short radios from driving itself apart. By the same
beacons, robots share out slots in `slot_agreement`, and learn in `arrival` that all have met.
"""
