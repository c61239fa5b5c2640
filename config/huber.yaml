# One robot is far from the rest. The mean would be at x = 6; this meeting point is at x = 1.5.
robots:
  - {name: north, start: [0, 2]}
  - {name: south, start: [0, -2]}
  - {name: east, start: [2, 0]}
  - {name: west, start: [-2, 0]}
  - {name: stray, start: [30, 0]}
objective:
  type: huber
  scale: 2              # metres beyond which a robot's pull levels off
  floor: 0.05           # the least curvature: lower resists outliers more, and converges slower
network: {loss: 0.3}
