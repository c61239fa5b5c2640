"""Occupancy maps: where a robot fits, the shortest paths, and the nearest reachable point.

A `Grid` is a boolean occupancy grid. A `Building` inflates the obstacles by a robot's radius and
clearance, and keeps one connected part of the free space, which is called the *room*. A `Roadmap`
is a small graph over the room, for shortest paths. `FreeSpaceProjection` projects a point
onto the room.

Points are complex numbers x + iy, in metres. Nothing here reads a file: `scenario.data.map_file`
does that.
"""
