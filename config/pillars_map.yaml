# A room with nine pillars, drawn to fit inside the TurtleBot 3 world that Nav2's tutorials use.
image: pillars_map.png
resolution: 0.05
origin: [-3.0, -3.0, 0.0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
