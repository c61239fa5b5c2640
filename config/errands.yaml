# Three robots for errands.py, which sends them off and calls them back into a wedge.
robots:
  - {name: ada, start: [1, 0, 0]}
  - {name: bo, start: [-1, 1, 2]}
  - {name: cy, start: [-1, -1, -2]}
objective:
  type: formation
  slots: [[0.6, 0], [-0.3, 0.5], [-0.3, -0.5]]
network: {loss: 0.3}
drive: {pose_frame: world}  # The errands steer by `odom`, which then gives the world pose.
