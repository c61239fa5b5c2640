# A made-up office of 16 by 11 m, in the form that Nav2's map server reads.
image: office_map.png
mode: trinary
resolution: 0.05
origin: [0.0, 0.0, 0.0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
