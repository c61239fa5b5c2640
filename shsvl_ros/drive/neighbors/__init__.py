"""What robots know of each other: beacons, the neighbour table, the quorum and the radio range."""
